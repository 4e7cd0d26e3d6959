import pytest

from hgsa_solver import (
    Actual,
    ConcessionKind,
    Lag,
    ScheduledOperation,
    ViolationKind,
    check_schedule,
    summarise,
    validate,
)
from tests.oracle import op, problem, product


def running(name: str, machine: str, duration: int, since: int = 0, **more):
    return op(name, machine, duration, actual=Actual(since), **more)


def hot_part(name: str, heat: int, quench: int, **more):
    steps = running("heat", f"oven {name}", heat), op("quench", "tank", quench)
    return product(name, *steps, **more or {"groups": ["heat quench"]})


def delays(shop) -> dict:
    return {c.operations[-1][0]: c.granted_start for c in validate(shop).concessions}


@pytest.mark.parametrize(
    ("operation", "end", "conceded"),
    [
        (running("cut", "saw", 4), 5, False),
        (running("cut", "saw", 9), 9, True),
        (running("cut", "saw", 9, resumable=True), 11, False),
        (op("cut", "saw", 9, actual=Actual(0, remaining=1)), 6, False),
        (op("cut", "mill", 1, alt={"saw": 6}, actual=Actual(0, machine_id="saw")), 6, False),
    ],
    ids=["overrun", "through a stop", "pausing", "time remaining", "on its other machine"],
)
def test_running_work_ends_when_its_time_is_up(operation, end, conceded):
    instance = validate(problem(product("P", operation), down={"saw": [(6, 8)]}, earliest=5))
    assert instance.fixed_end.tolist() == [end]
    assert [c.kind for c in instance.concessions] == conceded * [ConcessionKind.RUNS_THROUGH_STOP]


def test_hot_parts_share_a_tank_with_the_least_delay_in_all():
    assert delays(problem(hot_part("A", 5, 10), hot_part("B", 6, 1))) == {"A": 7}


def test_a_part_that_may_wait_makes_way_for_one_that_may_not():
    patient = hot_part("A", 5, 10, lags=[Lag("heat", "quench", 0, 2)])
    assert delays(problem(patient, hot_part("B", 6, 1))) == {}


def test_an_overrun_pushes_fixed_work_only_as_far_as_it_must():
    wishes = [
        product(n, op("cut", "saw", 2, fixed=at)) for n, at in zip("ABC", (4, 6, 9), strict=True)
    ]
    assert delays(problem(product("P", running("cut", "saw", 5)), *wishes)) == {"A": 5, "B": 7}


def test_fixed_work_that_began_before_a_fact_stays():
    wish, fact = op("cut", "saw", 9, fixed=0), running("cut", "saw", 9, since=1)
    assert delays(problem(product("A", wish), product("P", fact), earliest=2)) == {}


@pytest.mark.parametrize(("start", "kinds"), [(9, []), (10, [ViolationKind.ZERO_WAIT])])
def test_a_schedule_may_go_as_far_as_a_concession_and_no_further(start, kinds):
    shop = problem(hot_part("A", 6, 1), down={"tank": [(0, 9)]})
    rows = [("A", "heat", "oven A", 0, 6), ("A", "quench", "tank", start, start + 1)]
    schedule = [ScheduledOperation(*row) for row in rows]
    assert [violation.kind for violation in check_schedule(shop, schedule)] == kinds
    [concession] = summarise(validate(shop), schedule).concessions
    assert concession.message == (
        "operation 'quench' of product 'A' should follow 'heat' by tick 6 at the latest, "
        "but has to wait 3 ticks longer, until tick 9"
    )
