"""What a replan takes to have started, from the old plan and from what the shop says."""

from fractions import Fraction

import pytest

from hgsa_client import InputError, Replan
from hgsa_client.tables.problems.progress import StepReport
from tests.client.replanning.hot_fit import OLD, hot_fit, started
from tests.client.shops import plan, product, shop, step


@pytest.mark.parametrize(
    ("now", "runs"), [(0, {}), (2, {"cut": (0, 2)}), (3, {"cut": (0, 2), "heat": (2, 6)})]
)
def test_work_is_where_the_old_plan_says(now, runs):
    problem = hot_fit()
    replan = Replan(problem, OLD, now)
    assert started(replan) == runs
    assert (replan.problem.earliest_start, replan.remarks) == (now, ())
    assert problem == hot_fit()


def test_started_work_stays_on_the_machine_that_was_chosen():
    problem = shop(product("P", step("cut", "saw", 4, alternatives={"laser": 6})))
    actual = Replan(problem, plan("P cut laser 0 6"), 1).problem.products[0].operations[0].actual
    assert (actual.machine_id, actual.remaining) == ("laser", 5)


def test_work_whose_predecessor_was_busy_has_not_started_even_if_its_planned_end_is_past():
    replan = Replan(hot_fit(heat=9), OLD, now=20)
    assert started(replan) == {"cut": (0, 2), "heat": (2, 11), "turn": (4, 6)}
    assert replan.remarks == (
        "operation 'heat' of product 'P' is taken to end at tick 11, and not at tick 6 as planned",
        "operation 'fit' of product 'P' has not started as planned: "
        "it waits for 'heat' until tick 11",
        "operation 'pack' of product 'P' has not started as planned: "
        "'fit', which it waits for, has not started",
    )


@pytest.mark.parametrize(("capacity", "ids"), [(1, {"a"}), (2, {"a", "b"})])
def test_work_whose_machine_was_full_has_not_started(capacity, ids):
    problem = shop(product("P", step("a", "saw", 5), step("b", "saw", 2)))
    problem.machines[0].capacity = capacity
    assert started(Replan(problem, plan("P a saw 0 2", "P b saw 2 4"), 9)).keys() == ids


def test_work_whose_machine_was_down_has_not_started():
    assert "turn" not in started(Replan(hot_fit(down={"lathe": [(3, 5)]}), OLD, now=9))


def test_work_that_may_pause_waits_out_a_new_stop():
    problem = shop(product("P", step("cut", "saw", 4, resumable=True)), down={"saw": [(2, 10)]})
    replan = Replan(problem, plan("P cut saw 0 4"), now=5)
    assert replan.problem.products[0].operations[0].actual.remaining == 2
    assert (
        "taken to end at tick 12. To start it again instead, add --redo P/cut" in replan.remarks[0]
    )


@pytest.mark.parametrize("end", [3, 8])
def test_an_edited_end_counts(end):
    old = plan("P cut saw 0 2", f"P heat oven 2 {end}")
    old.schedule.operations[1].planned_duration = 4
    replan = Replan(hot_fit(), old, now=4)
    assert (started(replan)["heat"], replan.remarks) == ((2, end), ())


def test_an_edited_end_counts_for_work_that_was_planned_with_a_pause():
    problem = shop(product("P", step("cut", "saw", 4, resumable=True)), down={"saw": [(2, 10)]})
    old = plan("P cut saw 0 11")
    old.schedule.operations[0].planned_duration = 12
    assert started(Replan(problem, old, now=11)) == {"cut": (0, 11)}


@pytest.mark.parametrize(
    ("report", "run"),
    [
        (StepReport("open"), None),
        (StepReport("done"), (2, 5)),
        (StepReport("done", end=Fraction(4)), (2, 4)),
        (StepReport("running"), (2, 6)),
        (StepReport("running", start=Fraction(3)), (3, 7)),
        (StepReport("running", remaining=Fraction(10)), (2, 15)),
    ],
)
def test_a_report_wins_and_the_old_plan_fills_in_the_rest(report, run):
    replan = Replan(
        hot_fit(), OLD, now=5, progress={("P", "heat"): report}, progress_lists="exceptions"
    )
    assert started(replan).get("heat") == run


@pytest.mark.parametrize("stated", [{"fixed_start": 3}, {"actual": {"start": 3}}])
def test_a_start_stated_in_the_problem_wins_over_the_old_plan(stated):
    assert started(Replan(hot_fit(**stated), OLD, now=5))["heat"] == (3, 7)


def test_redo_frees_the_block_and_what_follows_but_not_what_came_before():
    assert started(Replan(hot_fit(), OLD, now=8, redo=[("P", "fit")])).keys() == {"cut", "turn"}


def test_a_fixed_start_after_work_that_is_redone_is_an_appointment():
    replan = Replan(hot_fit(fixed_start=2), OLD, now=3, redo=[("P", "cut")])
    assert (started(replan), replan.problem.products[0].operations[1].fixed_start) == ({}, 2)


@pytest.mark.parametrize(
    ("old", "arguments", "said"),
    [
        (plan("P cut laser 0 2"), {}, "'cut'.* 'laser', which the problem no longer allows"),
        (plan("P cut saw -1 1"), {}, "'cut'.* started before tick 0"),
        (plan("P cut saw 0 2", "P cut saw 2 4"), {}, "'cut' of product 'P' twice"),
        (plan("Q cut saw 0 2"), {}, "none of this problem's operations"),
        (OLD, {"now": -1}, "now must be"),
        (OLD, {"redo": [("P", "weld")]}, "no operation 'weld'"),
    ],
)
def test_a_plan_that_cannot_belong_to_the_problem_is_refused_by_name(old, arguments, said):
    with pytest.raises(InputError, match=said):
        Replan(hot_fit(), old, **{"now": 3} | arguments)


def test_the_usual_change_cost_follows_the_durations_and_the_weights():
    def cost(duration, weight):
        order = product("P", step("cut", "saw", duration))
        order.due_time, order.weight = 0, weight
        return Replan(shop(order), plan("P cut saw 0 1"), now=0).usual_change_cost

    assert (cost(60, 1), cost(3600, 1), cost(60, 4)) == (30, 1800, 120)
