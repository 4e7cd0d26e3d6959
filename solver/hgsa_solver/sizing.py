"""Sizes the population, the annealing effort and the cooling to the problem and the budget."""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple

from hgsa_solver.knobs import G
from hgsa_solver.parameters import Parameters
from hgsa_solver.preparation import Model
from hgsa_solver.stopping import Budget

UNLIMITED = 1 << 62

_MOST_INDIVIDUALS = 32
_MOST_GENES = 2_000_000  # population times operations
_PLAIN_POPULATION = 50  # the paper's
_OPEN_ENDED_SECONDS = 60.0  # how long a search with no limit at all is paced for


class Effort(NamedTuple):
    """The annealing of one offspring ends at the first of these."""

    moves: int = UNLIMITED
    work: int = UNLIMITED
    seconds: float = math.inf


class Pace(NamedTuple):
    """The settings of one generation."""

    population: int
    effort: Effort
    coolness: float  # the temperature, as a share of the first
    turnover: float  # the probability that an individual yields its place to a tournament's winner


class Sizing:
    def __init__(self, model: Model, budget: Budget, parameters: Parameters) -> None:
        self._parameters, self._generations = parameters, budget.max_generations
        self._operations, self._blocks = len(model.shop.operations), len(model.shop.blocks)
        self._began = time.monotonic()
        left = _OPEN_ENDED_SECONDS if budget.deadline is None else budget.deadline - self._began
        self._seconds = min(max(left, 1e-3), 1e9)

    @property
    def repeatable(self) -> bool:
        """Whether neither the clock nor the number of threads may decide anything."""
        return self._generations is not None

    def pace(self, generation: int, threads: int) -> Pace:
        if self._generations is None:
            spent = min((time.monotonic() - self._began) / self._seconds, 1)
        else:
            spent = generation / max(self._generations, 1)
        population = self._population(spent, threads)
        cooling, plain = self._parameters.cooling_rate, self._parameters.annealing_moves == 0
        coolness = G.get("t0", 2) * (G.get("t1", 0.15) ** spent if cooling is None else cooling**generation)
        few = population <= (2 if self.repeatable else threads)
        turnover = 1.0 if plain else G.get("few", 1.0) if few else G.get("to", 0.05)
        return Pace(population, self._effort(population, threads), coolness, turnover)

    def _population(self, spent: float, threads: int) -> int:
        """As many as the budget can bring to maturity, dwindling to one for each thread."""
        if self._parameters.population_size is not None:
            return self._parameters.population_size
        room = max(_MOST_GENES // self._operations, 1)
        if self._parameters.annealing_moves == 0:
            return min(_PLAIN_POPULATION, room)
        if self._generations is None:
            thread_seconds = self._seconds * threads
        else:
            threads, thread_seconds = 2, min(self._generations, 1_000_000) * 0.1
        affordable = min(thread_seconds * G.get("pop", 10_000) / self._blocks**2, _MOST_INDIVIDUALS)
        each = max(affordable / threads, 1) ** min(G.get("dw", 1.5) * (1 - spent), 1)
        return min(threads * round(each), room)

    def _effort(self, population: int, threads: int) -> Effort:
        if self._parameters.annealing_moves is not None:
            return Effort(moves=self._parameters.annealing_moves)
        if self.repeatable:
            return Effort(work=3_000_000 + 1_000 * self._operations)
        turns = math.ceil(population / threads)
        generation = min(self._seconds / G.get("gens", 60), 0.25)
        # An offspring anneals for much longer than it takes to make, if a second's wait allows.
        least = min(0.01 + 2e-5 * self._operations, 0.5 / turns)
        return Effort(seconds=max(generation / turns, least))
