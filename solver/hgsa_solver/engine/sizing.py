"""Sizes the population, the annealing effort and the cooling to the problem and the budget."""

import math
import time

from hgsa_solver.engine.stopping import Budget
from hgsa_solver.genetics.pace import Effort, Pace
from hgsa_solver.genetics.parameters import Parameters
from hgsa_solver.preparation import Model

_PLAIN_POPULATION = 50  # the paper's
_MOST_INDIVIDUALS = 32  # four times as large a population gains at 1 s what it loses at 10 s
_MOST_GENES = 2_000_000  # population times operations
_MATURING_RATE = 300_000  # operations times blocks that one thread brings to maturity in a second
_SLOWER_WITH_STOPS = 4  # under a sum, an order gains nothing until it clears a night
_SETTLED_AT = 0.8  # the share of the budget after which each thread has one individual
_TURNOVER = 0.05
_FINAL_COOLNESS, _FINAL_COOLNESS_OF_A_SUM = 0.15, 0.035

# In a budget, unless they would be longer than `_GENERATION_SECONDS`. Longer ones lower a sum more.
_GENERATIONS, _GENERATIONS_OF_A_SUM = 60, 30
_GENERATION_SECONDS = 0.25
_LATEST_BIRTH_SECONDS = 0.7  # so that a busy pool, too, reports about once a second
# A slow candidate can be far the best, so it is awaited while most of the budget is left to anneal.
_FIRST_POPULATION_SECONDS, _FIRST_POPULATION_SHARE = 1.5, 1 / 3
_OPEN_ENDED_SECONDS = 60.0  # what a search with no limit at all is paced for


class Sizing:
    def __init__(self, model: Model, budget: Budget, parameters: Parameters) -> None:
        self._parameters, self._generations = parameters, budget.max_generations
        self._operations, self._blocks = len(model.shop.operations), len(model.shop.blocks)
        is_sum = not model.shop.traits["by_makespan"]
        slow = is_sum and model.shop.traits["has_calendars"]
        self._maturing_rate = _MATURING_RATE / (_SLOWER_WITH_STOPS if slow else 1)
        self._final_coolness = _FINAL_COOLNESS_OF_A_SUM if is_sum else _FINAL_COOLNESS
        self._paced_generations = _GENERATIONS_OF_A_SUM if is_sum else _GENERATIONS
        self._began = time.monotonic()
        left = _OPEN_ENDED_SECONDS if budget.deadline is None else budget.deadline - self._began
        self._seconds = min(max(left, 1e-3), 1e9)

    def first_population(self, threads: int) -> int:
        return self.pace(0, threads, 0).population

    def first_population_is_overdue(self) -> bool:
        patience = max(_FIRST_POPULATION_SECONDS, _FIRST_POPULATION_SHARE * self._seconds)
        return self._generations is None and time.monotonic() - self._began > patience

    def threads(self, available: int) -> int:
        """How many to plan for. A run that is to repeat must not depend on how many there are."""
        return available if self._generations is None else 2

    def pace(self, generation: int, threads: int, first_temperature: float) -> Pace:
        threads = self.threads(threads)
        if self._generations is None:
            spent = min((time.monotonic() - self._began) / self._seconds, 1)
            thread_seconds = self._seconds * threads
        else:
            spent = generation / max(self._generations, 1)
            thread_seconds = min(self._generations, 1_000_000) * 0.1
        population = self._population(spent, threads, thread_seconds)
        cooling = self._parameters.cooling_rate
        coolness = self._final_coolness**spent if cooling is None else cooling**generation
        # With few individuals or no annealing, there are no separate lines worth keeping.
        all_compete = population <= threads or self._parameters.annealing_moves == 0
        asked_for = (self._generations, self._parameters.population_size)
        births_last = _LATEST_BIRTH_SECONDS if asked_for == (None, None) else math.inf
        return Pace(
            spent,
            population,
            self._effort(math.ceil(population / threads)),
            first_temperature * coolness,
            turnover=1.0 if all_compete else _TURNOVER,
            births_end=time.monotonic() + births_last,
            repeatable=self._generations is not None,
        )

    def _population(self, spent: float, threads: int, thread_seconds: float) -> int:
        """As many as the budget can afford at first, dwindling to one for each thread."""
        if self._parameters.population_size is not None:
            return self._parameters.population_size
        room = max(_MOST_GENES // self._operations, 1)
        if self._parameters.annealing_moves == 0:
            return min(_PLAIN_POPULATION, room)
        affordable = thread_seconds * self._maturing_rate / (self._operations * self._blocks)
        each = max(min(affordable, _MOST_INDIVIDUALS) / threads, 1)
        return min(threads * round(each ** max(1 - spent / _SETTLED_AT, 0)), room)

    def _effort(self, offspring_per_thread: int) -> Effort:
        if self._parameters.annealing_moves is not None:
            return Effort(moves=self._parameters.annealing_moves)
        if self._generations is not None:
            return Effort(work=3_000_000 + 1_000 * self._operations)
        generation = min(self._seconds / self._paced_generations, _GENERATION_SECONDS)
        # An offspring anneals for much longer than it takes to make, if a message a second allows.
        least = min(0.01 + 2e-5 * self._operations, 2 * _GENERATION_SECONDS / offspring_per_thread)
        return Effort(seconds=max(generation / offspring_per_thread, least))
