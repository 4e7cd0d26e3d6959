from datetime import UTC, datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

from hgsa_client.charts.layout.timescale import Timescale
from hgsa_client.ticks import Clock

MINUTE = Fraction(60)


def marks(clock: Clock, last: int, most: int) -> list[tuple[float, str]]:
    found = Timescale.of(clock, 0, last).marks(0, last, most)
    return [(round(mark.tick, 6), mark.label) for mark in found]


def test_marks_are_round_in_the_users_unit_and_not_in_ticks():
    assert marks(Clock(MINUTE, unit="h"), 70, 3) == [(0, "0"), (30, "0.5"), (60, "1")]


def test_no_mark_falls_between_bare_ticks():
    assert [label for _, label in marks(Clock(), 2, 10)] == ["0", "1", "2"]


def test_clock_marks_are_round_on_the_wall_and_name_each_day_once():
    clock = Clock(MINUTE, datetime(2026, 3, 2, 22, 20, tzinfo=UTC), "min", UTC)
    assert marks(clock, 180, 3) == [(40, "23:00"), (100, "00:00"), (160, "01:00")]
    days = Timescale.of(clock, 0, 180).calendar["day"]
    assert days[:2] == [(-1340, "Mon 2 Mar"), (100, "Tue 3 Mar")]


def test_the_hour_that_summer_time_skips_is_not_marked():
    berlin = ZoneInfo("Europe/Berlin")
    clock = Clock(MINUTE, datetime(2026, 3, 29, 0, 0, tzinfo=berlin), "min", berlin)
    assert marks(clock, 180, 3) == [
        (0, "00:00"),
        (60, "01:00"),
        (120, "03:00"),
        (180, "04:00"),
    ]


def test_weeks_are_marked_on_mondays():
    clock = Clock(MINUTE, datetime(2026, 3, 4, tzinfo=UTC), "min", UTC)
    weeks = Timescale.of(clock, 0, 7 * 1440).calendar["week"]
    assert [label for _, label in weeks] == ["Mon 2 Mar", "Mon 9 Mar", "Mon 16 Mar"]


def test_a_plan_that_ends_beyond_the_calendar_is_marked_in_units():
    clock = Clock(MINUTE, datetime(2026, 3, 4, tzinfo=UTC), "min", UTC)
    assert marks(clock, 10**15, 1)[-1] == (10**15, "1,000,000,000,000,000")
