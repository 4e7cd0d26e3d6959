import pytest

from hgsa_client import InputError, Replan
from hgsa_client.example import example_problem
from tests.client.shops import plan, product, rows_of, shop, step


def fixed(replan: Replan) -> dict[str, int]:
    return {
        operation.id: operation.fixed_start
        for each in replan.problem.products
        for operation in each.operations
        if operation.HasField("fixed_start")
    }


def hot_fit(heat=4, down=None, **heat_fields):
    """The ring is fitted hot, onto a shaft that is turned while the ring is in the oven."""
    operations = (
        step("cut", "saw", 2),
        step("heat", "oven", heat, ["cut"], **heat_fields),
        step("turn", "lathe", 2),
        step("fit", "press", 1, ["turn"]),
        step("pack", "dock", 1, ["fit"]),
    )
    return shop(product("P", *operations, groups=[["heat", "fit"]]), down=down)


OLD = plan(
    "P cut saw 0 2", "P heat oven 2 6", "P turn lathe 4 6", "P fit press 6 7", "P pack dock 7 8"
)


@pytest.mark.parametrize(
    ("now", "starts"),
    [(0, {}), (2, {"cut": 0}), (3, {"cut": 0, "heat": 2, "fit": 6, "turn": 4})],
)
def test_started_work_is_fixed_with_its_partners_and_what_they_wait_for(now, starts):
    problem = hot_fit()
    replan = Replan(problem, OLD, now)
    assert fixed(replan) == starts
    assert replan.problem.earliest_start == now
    assert problem == hot_fit()


def test_started_work_stays_on_the_machine_that_was_chosen():
    problem = shop(product("P", step("cut", "saw", 4, alternatives={"laser": 6})))
    replan = Replan(problem, plan("P cut laser 0 6"), now=1)
    assert replan.problem.products[0].operations[0] == step("cut", "laser", 6, fixed_start=0)


def test_a_partner_still_to_come_can_be_sent_to_another_machine():
    problem = hot_fit(down={"press": [(0, 99)]})
    problem.products[0].operations[3].machine_id = "spare press"
    fit = Replan(problem, OLD, now=3).problem.products[0].operations[3]
    assert (fit.machine_id, fit.fixed_start) == ("spare press", 6)


def test_an_overrun_delays_the_zero_wait_partner():
    assert fixed(Replan(hot_fit(heat=9), OLD, now=7))["fit"] == 2 + 9


def test_a_start_stated_in_the_problem_wins_over_the_old_plan():
    starts = fixed(Replan(hot_fit(fixed_start=3), OLD, now=5))
    assert (starts["heat"], starts["fit"]) == (3, 7)


def test_redo_frees_the_block_and_what_follows_but_not_what_came_before():
    assert fixed(Replan(hot_fit(), OLD, now=8, redo=[("P", "fit")])) == {"cut": 0, "turn": 4}


def test_a_collision_with_new_downtime_says_which_and_what_to_do():
    problem = hot_fit(down={"oven": [(20, 21), (3, 30), (4, 4)], "lathe": [(5, 6)]})
    with pytest.raises(InputError) as refusal:
        Replan(problem, OLD, now=3)
    heat, turn, advice, *_ = str(refusal.value).splitlines()
    assert heat == (
        "operation 'heat' of product 'P' has started and runs on machine 'oven' from 2 to 6, "
        "but that machine is down from 3 to 30 (--redo P/heat)"
    )
    assert turn.startswith("operation 'turn' of product 'P' is tied to started")
    assert "let the downtime start when it ends" in advice


def test_downtime_that_only_touches_started_work_is_no_collision():
    assert "heat" in fixed(Replan(hot_fit(down={"oven": [(0, 2), (3, 3), (6, 9)]}), OLD, now=3))


@pytest.mark.parametrize(
    ("old", "arguments", "said"),
    [
        (plan("P cut laser 0 2"), {}, "'cut'.* 'laser', which the problem no longer allows"),
        (plan("P heat oven 2 6"), {}, "'cut'.* is not in the old plan, but operation 'heat'"),
        (plan("P cut saw -1 1"), {}, "'cut'.* started before tick 0"),
        (plan("P cut saw 0 2", "P cut saw 2 4"), {}, "'cut' of product 'P' twice"),
        (plan("Q cut saw 0 2"), {}, "none of this problem's operations"),
        (OLD, {"now": -1}, "now must be"),
        (OLD, {"redo": [("P", "weld")]}, "no operation 'weld'"),
    ],
)
def test_a_plan_that_contradicts_the_problem_is_refused_by_name(old, arguments, said):
    with pytest.raises(InputError, match=said):
        Replan(hot_fit(), old, **{"now": 3} | arguments)


def test_work_with_a_stated_start_cannot_be_redone():
    with pytest.raises(InputError, match=r"'cut'.* cannot be done again while operation 'heat'"):
        Replan(hot_fit(fixed_start=2), OLD, now=3, redo=[("P", "cut")])


def test_the_outcome_counts_what_changed(client):
    problem = hot_fit(down={"dock": [(7, 10)]})
    problem.products.append(product("Rush", step("cut", "saw", 8)))
    old = plan(*rows_of(OLD.schedule), "Gone cut saw 2 3")
    new = client.replan(problem, old, now=3, max_generations=1)
    assert rows_of(new.result.schedule)[-2:] == ["P pack dock 10 11", "Rush cut saw 3 11"]
    assert new.moved == (("P", "pack"),)
    assert (new.added, new.removed) == ((("Rush", "cut"),), (("Gone", "cut"),))
    assert len(new.fixed) == 4


def test_a_refusal_by_the_server_says_where_the_fixed_starts_came_from(client):
    problem = hot_fit()
    problem.products[0].operations[0].duration = 3
    with pytest.raises(InputError, match=r"(?s)'heat'.*'cut'.*Replanning fixes started work"):
        client.replan(problem, OLD, now=3)


def test_replanning_again_and_again_never_rewrites_the_past(client):
    problem = example_problem()
    result = client.solve(problem, max_generations=0, seed=1)
    for now in (100, 100, 450, 800, 5000):
        past = [row for row in result.schedule.operations if row.start < now]
        new = client.replan(problem, result, now, max_generations=0, seed=now).result
        assert [row for row in new.schedule.operations if row.start < now] == past
        assert new.makespan <= result.makespan
        assert not client.check(problem, new.schedule).violations
        result = new
