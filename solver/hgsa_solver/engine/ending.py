"""Shares a budget between the search and the finishing of its best plan."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hgsa_solver.engine.evolution import Evolution
from hgsa_solver.engine.generation import Generation, as_generation
from hgsa_solver.engine.stopping import Budget, StopReason
from hgsa_solver.finishing.finish import finish, finishing_seconds, presentable
from hgsa_solver.genetics.individual import from_plan
from hgsa_solver.genetics.population import Population
from hgsa_solver.preparation import Model


def for_searching(model: Model, budget: Budget) -> Budget:
    if budget.deadline is None:
        return budget
    in_hand = finishing_seconds(model, budget.deadline - time.monotonic())
    return replace(budget, deadline=budget.deadline - in_hand)


def finished_generations(
    model: Model,
    states: Iterable[tuple[Population, float, StopReason | None]],
    evolution: Evolution,
    budget: Budget,
) -> Iterator[Generation]:
    """Each with its best plan fit to be handed out. The search itself goes on from its own."""
    best = shown = None
    for population, temperature, reason in states:
        if shown is None or population.best is not best:
            best, plan = population.best, presentable(model, population.best.plan)
            shown = best if plan is best.plan else from_plan(model, plan, best.genes)
        if best and reason not in (None, StopReason.INTERRUPTED):
            rng = np.random.default_rng(evolution.seed)
            spent = partial(_share_spent, budget, time.monotonic())
            [plan] = evolution.run([finish(model, best.plan, rng, spent)])
            shown = best if plan is best.plan else from_plan(model, plan, best.genes)
        yield as_generation(model, replace(population, best=shown), temperature, reason)


def _share_spent(budget: Budget, began: float) -> float:
    """Of the time that was left when the finishing began. In a run that is to repeat, it stays at 0
    until the deadline."""
    now, deadline = time.monotonic(), budget.deadline
    if deadline is not None and now >= deadline:
        return 1
    if deadline is None or budget.max_generations is not None:
        return 0
    return (now - began) / (deadline - began)
