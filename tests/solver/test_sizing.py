import time
from types import SimpleNamespace

import pytest

from benchmarks.trees import Trees
from hgsa_solver import Budget, Parameters
from hgsa_solver.engine.sizing import Sizing
from tests.solver.models import model_of


def sizing(operations, parameters=None, **budget):
    model = model_of(Trees(operations // 20, 20, 10).problem(1))
    return Sizing(model, Budget(**budget), parameters or Parameters())


def test_a_small_problem_gets_many_individuals_and_a_large_one_gets_one_a_thread():
    deadline = time.monotonic() + 10
    assert sizing(100, deadline=deadline).first_population(threads=2) == 32
    assert sizing(10_000, deadline=deadline).first_population(threads=2) == 2


def test_the_population_dwindles_and_cools_as_the_budget_runs_out():
    first, last = (sizing(100, max_generations=100).pace(number, 8, 10.0) for number in (0, 100))
    assert (first.population, first.temperature) == (32, 10)
    assert (last.population, last.temperature) == (2, pytest.approx(1.5))


@pytest.mark.parametrize("operations", [20, 2_000, 20_000])
def test_a_generation_of_an_hours_search_is_planned_to_take_half_a_second_at_most(operations):
    pace = sizing(operations, deadline=time.monotonic() + 3600).pace(1, 2, 0)
    assert pace.effort.seconds * pace.population / 2 <= 0.5


@pytest.mark.parametrize(
    ("budget", "waited", "overdue"),
    [(3, 1.2, False), (3, 2, True), (60, 15, False), (60, 25, True)],
)
def test_a_longer_budget_waits_longer_for_its_first_plans(monkeypatch, budget, waited, overdue):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr("hgsa_solver.engine.sizing.time", clock)
    sized = sizing(100, deadline=budget)
    clock.monotonic = lambda: waited
    assert sized.first_population_is_overdue() == overdue
