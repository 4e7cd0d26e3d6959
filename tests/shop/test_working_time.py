import random
from datetime import datetime

import pytest

from hgsa.v1.problem_pb2 import Problem
from hgsa_messages.problems import read_problem
from hgsa_shop.model.faults import InvalidInputError
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.plans.shop import NumberedShop

WEEKDAYS = [1, 2, 3, 4, 5]
DAY_SHIFT = {"weekdays": WEEKDAYS, "start": "06:00", "end": "14:00"}


def lathe(*shifts, down=(), closed=(), origin="2027-03-01T00:00Z", tick=3600, zone=""):
    """The default tick is an hour, from a Monday's midnight."""
    machine = {"id": "lathe", "downtime": [{"start": start, "end": end} for start, end in down]}
    problem = Problem(
        machines=[machine | {"calendar_id": "days" if shifts else ""}],
        calendars=[{"id": "days", "shifts": shifts, "closed_dates": closed}],
        time_unit={"seconds": tick},
        time_origin=datetime.fromisoformat(origin),
        time_zone=zone,
    )
    problem.products.add(id="P", operations=[{"id": "a", "machine_id": "lathe", "duration": 1}])
    return NumberedShop(read_problem(problem)).working[0]


def test_downtime_alone_costs_nothing_per_tick():
    time = lathe(down=[(5, 9), (8, 12), (20, 20), (2**50, 2**51)])
    assert time.stops(0, 100) == [(5, 12)]
    assert time.worked(0, 2**52) == 2**52 - 7 - 2**50
    assert time.finish(3, 2**50) == 2**51 + 10


def test_stops_are_the_nights_and_the_downtime():
    assert lathe(DAY_SHIFT, down=[(13, 15), (31, 32)]).stops(0, 48) == [
        (0, 6),
        (13, 30),
        (31, 32),
        (38, 48),
    ]


def test_work_pauses_over_the_weekend_or_waits_for_a_whole_stretch():
    time, friday_noon = lathe(DAY_SHIFT), 4 * 24 + 12
    assert time.first_run(friday_noon, 3, resumable=True) == (friday_noon, 7 * 24 + 7)
    assert time.first_run(friday_noon, 3, resumable=False) == (7 * 24 + 6, 7 * 24 + 9)
    assert time.finish(friday_noon, 2) == friday_noon + 2
    assert time.finish(2, 0) == 2


def test_weekly_shifts_never_run_out():
    assert lathe(DAY_SHIFT).finish(0, 40 * 200) == 199 * 168 + 4 * 24 + 14


def test_a_closed_date_removes_the_weekly_shift_that_starts_on_it():
    night = {"weekdays": WEEKDAYS, "start": "22:00", "end": "06:00"}
    extra = {"date": "2027-03-02", "start": "10:00", "end": "12:00"}
    time = lathe(night, extra, closed=["2027-03-02"])
    assert time.stops(0, 72) == [(0, 22), (30, 34), (36, 70)]


@pytest.mark.parametrize(("saturday", "hours"), [("2027-03-27", 7), ("2027-10-30", 9)])
def test_a_night_shift_follows_daylight_saving(saturday, hours):
    night = {"weekdays": [6], "start": "22:00", "end": "06:00"}
    assert lathe(night, origin=f"{saturday}T00:00Z", zone="Europe/Berlin").worked(0, 72) == hours


def test_shifts_are_joined_before_their_edges_move_inward():
    early = {"weekdays": [1], "start": "05:30", "end": "13:30"}
    late = {"weekdays": [1], "start": "13:30", "end": "21:30"}
    assert lathe(early, late).stops(0, 24) == [(0, 6), (21, 24)]


def test_answers_agree_with_counting_ticks_whatever_was_asked_before():
    chance = random.Random(1)
    down = [(start, start + chance.randrange(30)) for start in chance.sample(range(900), 12)]
    works = [
        hour % 168 < 120 and 6 <= hour % 24 < 14 and not any(a <= hour < b for a, b in down)
        for hour in range(2000)
    ]
    for _ in range(20):
        time = lathe(DAY_SHIFT, down=down)
        for _ in range(10):
            start, work = chance.randrange(1000), chance.randint(1, 8)
            ticks = [hour for hour in range(start, 2000) if works[hour]]
            whole = next(hour for hour in ticks if all(works[hour : hour + work]))
            assert time.first_run(start, work, resumable=True) == (ticks[0], ticks[work - 1] + 1)
            assert time.first_run(start, work, resumable=False) == (whole, whole + work)
            assert time.worked(start, start + 300) == sum(works[start : start + 300])


@pytest.mark.parametrize(
    ("shift", "resumable"),
    [(DAY_SHIFT, False), ({"date": "2027-03-02", "start": "06:00", "end": "14:00"}, True)],
)
def test_work_that_fits_nowhere_never_runs(shift, resumable):
    assert lathe(shift).first_run(0, 9, resumable) == (NEVER, NEVER)


def test_the_shifts_before_tick_0_are_known():
    assert lathe(DAY_SHIFT).stops(-72, 0) == [(-72, -66), (-58, 0)]


@pytest.mark.parametrize(
    ("ask", "named"),
    [
        (lambda: lathe(DAY_SHIFT | {"end": "25:00"}), "'25:00'"),
        (lambda: lathe(DAY_SHIFT, closed=["Easter"]), "'Easter'"),
        (lambda: lathe(DAY_SHIFT, zone="Mars/Olympus"), "'Mars/Olympus'"),
        (lambda: lathe(DAY_SHIFT, tick=0), "time_unit"),
    ],
)
def test_bad_calendars_are_named(ask, named):
    with pytest.raises(InvalidInputError, match=named):
        ask()
