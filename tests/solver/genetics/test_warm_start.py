import time
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from benchmarks.trees import Trees, shop_floor
from hgsa_solver import Budget, ScheduledOperation, check_schedule, solve
from hgsa_solver.genetics.warm_start import warm_plans
from hgsa_solver.kernels.pool import finished
from tests.oracle import best_schedule, valid_problems
from tests.solver.models import generations, model_of, violations

NO_TIME = Budget(deadline=time.monotonic())
SHOP = shop_floor(Trees(8, 25, 8, 0.6).problem(1), 1)


@given(valid_problems())
def test_an_optimal_hint_is_kept_with_no_time_at_all(problem):
    hint = best_schedule(problem)
    [only] = generations(problem, NO_TIME, initial_schedule=hint)
    assert only.best_makespan == max(row.end for row in hint)
    assert list(check_schedule(problem, only.schedule())) == []


def test_a_good_plan_comes_back_as_it_was():
    good = solve(SHOP, max_generations=6)
    [only] = generations(SHOP, NO_TIME, initial_schedule=good.schedule())
    assert only.schedule() == good.schedule()


def test_a_stale_plan_still_beats_a_cold_start():
    stale = solve(SHOP, max_generations=10).schedule()
    changed = replace(SHOP, products=[*SHOP.products[1:], replace(SHOP.products[1], id="rush")])
    warm = solve(changed, max_generations=0, initial_schedule=stale)
    assert warm.best_makespan < solve(changed, max_generations=0).best_makespan


@given(valid_problems(), st.data())
def test_any_nonsense_in_a_hint_still_gives_a_valid_schedule(problem, data):
    ids = [(item.id, one.id) for item in problem.products for one in item.operations]
    machines = st.sampled_from([*(machine.id for machine in problem.machines), "scrapped"])
    times = st.integers(-5, 40) | st.integers(-(2**63), 2**63 - 1)
    rows = st.tuples(st.sampled_from([*ids, ("gone", "10")]), machines, times, times)
    hint = [ScheduledOperation(*key, *rest) for key, *rest in data.draw(st.lists(rows))]
    model = model_of(problem, hint, data.draw(st.integers(0, 1)))
    for job in warm_plans(model, 1, lambda: False):
        assert violations(model, finished(job)) == []
    [only] = generations(problem, NO_TIME, initial_schedule=hint)
    assert list(check_schedule(problem, only.schedule())) == []
