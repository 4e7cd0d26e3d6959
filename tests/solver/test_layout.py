from dataclasses import replace
from datetime import UTC, datetime, timedelta

from hgsa_solver import Calendar, Changeover, Machine, Problem, Shift, check_schedule, solve
from tests.oracle import op, problem, product
from tests.solver.models import model_of


def saws(*durations, **rules):
    first, *others = durations
    alternatives = {f"saw {n}": duration for n, duration in enumerate(others, 1)}
    orders = (product(f"P{n}", op("cut", "saw 0", first, alt=alternatives)) for n in range(9))
    return problem(*orders, **rules)


def places(shop):
    return sorted(filter(None, model_of(shop).shop.machines["capacity"].tolist()))


def test_equal_machines_become_one_with_several_places_and_are_named_again_in_the_plan():
    shop = saws(4, 4, 4)
    assert places(shop) == [3]
    rows = solve(shop).schedule()
    assert sorted((row.machine_id, row.start) for row in rows) == [
        (f"saw {n}", start) for n in range(3) for start in (0, 4, 8)
    ]


def test_a_machine_that_is_slower_or_stops_stays_apart():
    assert places(saws(4, 4, 5)) == places(saws(4, 4, 4, down={"saw 1": [(2, 3)]})) == [1, 2]


def test_a_huge_capacity_has_only_as_many_places_as_it_has_work():
    assert places(replace(saws(4), machines=[Machine("saw 0", capacity=10**6)])) == [9]


def test_default_changeovers_need_no_matrix():
    orders = [product(f"P{n}", replace(op("cut", "saw", 1), family=f"{n}")) for n in range(2000)]
    shop = Problem([Machine("saw", changeovers=[Changeover(duration=2)])], orders)
    assert len(model_of(shop).shop.pairs) == 1
    assert solve(shop, max_generations=0).best_makespan == 2000 + 2 * 1999


def test_a_calendar_is_followed_further_when_the_work_needs_more_of_it_than_it_seemed():
    """Each cut needs the one long shift of a week, although the saw works most of the time."""
    shifts = [
        Shift("00:00", "06:00", [1]),
        *(Shift(f"{h:02}:00", f"{h + 3:02}:00", range(2, 8)) for h in range(0, 21, 4)),
    ]
    shop = Problem(
        [Machine("saw", calendar_id="C")],
        [product(f"P{n}", op("cut", "saw", 5)) for n in range(30)],
        calendars=[Calendar("C", shifts)],
        time_unit=timedelta(hours=1),
        time_origin=datetime(2027, 3, 22, tzinfo=UTC),
    )
    last = solve(shop, max_generations=1)
    assert last.best_makespan == 29 * 168 + 5 > model_of(shop).layout.until
    assert list(check_schedule(shop, last.schedule())) == []
