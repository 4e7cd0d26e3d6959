"""Replans that a real server solves."""

import pytest

from benchmarks.factory import order_book
from hgsa.v1.schedule_pb2 import CONCESSION_KIND_FIXED_START, CONCESSION_KIND_LONGER_WAIT
from hgsa_client import InputError, Replan, read_result, write_result
from hgsa_client.dashboard.uploads.example import example_problem
from tests.client.replanning.hot_fit import OLD, hot_fit
from tests.client.shops import plan, product, rows_of, shop, step


def test_the_outcome_counts_what_changed(client):
    problem = hot_fit(down={"dock": [(7, 10)]})
    problem.products.append(product("Rush", step("cut", "saw", 8)))
    old = plan(*rows_of(OLD.schedule), "Gone cut saw 2 3")
    new = client.replan(problem, old, now=5, max_generations=1)
    assert rows_of(new.result.schedule)[-2:] == ["P pack dock 10 11", "Rush cut saw 5 13"]
    assert (new.moved, new.shifted, new.changed) == ((("P", "pack"),), (("P", "pack"),), ())
    assert (new.added, new.removed) == ((("Rush", "cut"),), (("Gone", "cut"),))
    assert len(new.fixed) == 4


def test_an_overrun_delays_the_zero_wait_partner(client):
    new = client.replan(hot_fit(heat=9), OLD, now=7, max_generations=1)
    assert "P fit press 11 12" in rows_of(new.result.schedule)
    assert not new.result.concessions


def test_a_zero_wait_link_that_a_breakdown_makes_impossible_is_a_concession(client):
    new = client.replan(hot_fit(down={"press": [(5, 9)]}), OLD, now=5, max_generations=1)
    assert "P fit press 9 10" in rows_of(new.result.schedule)
    assert [each.kind for each in new.result.concessions] == [CONCESSION_KIND_LONGER_WAIT]


def test_a_partner_still_to_come_can_be_sent_to_another_machine(client):
    problem = hot_fit(down={"press": [(0, 99)]})
    problem.machines.add(id="spare")
    problem.products[0].operations[3].machine_id = "spare"
    new = client.replan(problem, OLD, now=3, max_generations=1)
    assert "P fit spare 6 7" in rows_of(new.result.schedule)
    assert new.changed == (("P", "fit"),)


@pytest.mark.parametrize(("now", "start"), [(3, 7), (6, 7), (12, 12)])
def test_a_fixed_start_that_an_overrun_has_made_impossible_gives_way(client, now, start):
    steps = step("cut", "saw", 7), step("ship", "dock", 1, ["cut"], fixed_start=5)
    old = plan("P cut saw 0 4", "P ship dock 5 6")
    new = client.replan(shop(product("P", *steps)), old, now, max_generations=1).result
    assert new.schedule.operations[1].start == start
    assert [each.kind for each in new.concessions] == [CONCESSION_KIND_FIXED_START]


def test_a_changeover_that_is_under_way_is_not_begun_again(client):
    steps = (
        step("red", "booth", 2, family="red"),
        step("white", "booth", 2, ["red"], family="white"),
    )
    problem = shop(product("P", *steps))
    problem.machines[0].changeovers.add(duration=10)
    result = plan("P red booth 0 2", "P white booth 12 14")
    for now in range(1, 14, 3):
        result = client.replan(problem, result, now, max_generations=0).result
        assert rows_of(result.schedule) == ["P red booth 0 2", "P white booth 12 14"]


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


def test_with_every_rule_and_nothing_new_a_replan_changes_nothing_and_is_no_worse(client):
    problem = order_book(3)
    old = client.solve(problem, max_generations=0, seed=1)
    for now in range(50, old.makespan, old.makespan // 7):
        new = client.replan(problem, old, now, change_cost=10**6, max_generations=0, seed=1)
        assert (new.changed, new.remarks, list(new.result.concessions)) == ((), (), [])
        assert new.result.objective_value <= old.objective_value
        checked = Replan(problem, new.result, now).problem
        assert not client.check(checked, new.result.schedule).violations


def test_a_saved_plan_and_a_replan_remember_a_stop(client, tmp_path):
    def lathe(**down):
        return shop(product("P", step("turn", "lathe", 2)), down=down)

    broken = lathe(lathe=[(0, 10)])
    write_result(tmp_path / "plan.json", broken, client.solve(broken))
    first = client.replan(lathe(), read_result(tmp_path / "plan.json"), now=3).result
    assert (first.makespan, client.replan(lathe(), first, now=4).result.makespan) == (12, 12)
    with pytest.raises(InputError, match="made at tick 3"):
        client.replan(lathe(), first, now=2)
    assert client.replan(lathe(), client.solve(broken), now=3).result.makespan == 12
    assert client.replan(lathe(), first, now=4, repaired=["lathe"]).result.makespan == 6
