from datetime import UTC, datetime
from fractions import Fraction

import pytest

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.ticks import Clock, in_clock

HALF_MINUTES = Clock(Fraction(30), unit="min")
DATED = Clock(Fraction(30), datetime(2027, 3, 22, 6, tzinfo=UTC), "min", UTC)


@pytest.mark.parametrize(
    ("clock", "said", "meant"),
    [
        (DATED, "ends at tick 90, 1 tick late", "ends at 2027-03-22 06:45, 0.5 min late"),
        (DATED, "is due at tick -60.", "is due at 2027-03-22 05:30."),
        (HALF_MINUTES, "from tick 10 to tick 2,000", "from 5 min to 1000 min"),
        (HALF_MINUTES, "has 4 working ticks", "has 2 min of working time"),
        (HALF_MINUTES, "'tick 2' and \"it's 2 ticks\"", "'tick 2' and \"it's 2 ticks\""),
        (
            HALF_MINUTES,
            "the machine's 2 ticks, 'a\\' tick 2'",
            "the machine's 1 min, 'a\\' tick 2'",
        ),
        (HALF_MINUTES, "below 2^53 ticks", "below 2^53 ticks"),
        (Clock(), "at tick 90 for 2 ticks", "at tick 90 for 2 ticks"),
    ],
)
def test_times_are_restated_and_ids_are_not(clock, said, meant):
    assert in_clock(said, clock) == meant


def test_a_problems_own_zone_is_the_default():
    problem = Problem(time_unit={"seconds": 60}, time_origin={"seconds": 0}, time_zone="Asia/Tokyo")
    assert Clock.of(problem).format_time(0) == "1970-01-01 09:00"
    assert Clock.of(problem, zone=UTC).format_time(0) == "1970-01-01 00:00"


@pytest.mark.parametrize(("ticks", "span"), [(270, "135 min"), (3131, "1 d 2 h 5 min 30 s")])
def test_a_long_span_is_split_into_days_and_hours(ticks, span):
    assert HALF_MINUTES.format_span(ticks) == span
