"""What a search reports."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hgsa_solver.domain.schedule import ScheduledOperation
from hgsa_solver.engine.stopping import StopReason
from hgsa_solver.genetics.population import Population
from hgsa_solver.model.preparation import Model


@dataclass(frozen=True, kw_only=True)
class Generation:
    """The state of a search at the end of one generation. Times are in the problem's ticks."""

    number: int  # 0 is the first population
    best_makespan: int
    lower_bound: int
    mean_makespan: float
    makespan_variance: float
    temperature: float
    moves: int  # annealing moves so far
    stop_reason: StopReason | None  # set on the last generation only
    _schedule: Callable[[], list[ScheduledOperation]] = field(repr=False, compare=False)

    def schedule(self) -> list[ScheduledOperation]:
        """The best schedule so far, in the problem's order."""
        return self._schedule()


def summarise(
    model: Model, population: Population, temperature: float, reason: StopReason | None
) -> Generation:
    """Turn the shop's ticks back into the problem's, and count fixed work in each makespan."""
    tick, floor = model.layout.tick, model.layout.fixed_end
    makespans = np.array([max(one.makespan, floor) * tick for one in population.members], float)
    return Generation(
        number=population.generation,
        best_makespan=max(population.best.makespan, floor) * tick,
        lower_bound=population.bound * tick,
        mean_makespan=float(makespans.mean()),
        makespan_variance=float(makespans.var()),
        temperature=temperature * tick,
        moves=population.moves,
        stop_reason=reason,
        _schedule=partial(model.layout.schedule, population.best.plan),
    )
