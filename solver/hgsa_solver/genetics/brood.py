"""The offspring of one generation, as jobs for the pool."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.annealer import Experience
from hgsa_solver.annealing.proof import Prover
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.genetics.individual import Individual, from_plan
from hgsa_solver.genetics.offspring import annealed, conceive, decoded
from hgsa_solver.genetics.selection import Couple
from hgsa_solver.parameters import Parameters
from hgsa_solver.pool import Job, unless
from hgsa_solver.preparation import Model
from hgsa_solver.sizing import Effort


class Birth(NamedTuple):
    child: Individual
    best: Individual  # the shortest that its annealing passed through
    bound: int
    moves: int
    experience: Experience


@dataclass
class Brood:
    model: Model
    parameters: Parameters
    effort: Effort
    temperature: float
    bound: int
    experience: Experience
    time_is_up: Callable[[], bool]
    repeatable: bool
    _optimal: list[int] = field(default_factory=list)  # the places that have met the bound

    def jobs(
        self, couples: Sequence[Couple], seed: list[int], prover: Prover, best: Individual
    ) -> list[Job[Birth | None]]:
        """Each has a random stream of its own, so that no thread's timing changes another."""
        return [
            self._breed(place, couple, [*seed, place], prover if place == 0 else None, best)
            for place, couple in enumerate(couples)
        ]

    def counted(self, births: Sequence[Birth | None]) -> dict[int, Birth]:
        """The births by place, without those that an optimum may have cut short by chance."""
        last = min(self._optimal, default=len(births)) if self.repeatable else len(births)
        return {place: birth for place, birth in enumerate(births[: last + 1]) if birth}

    def _is_needless(self, place: int) -> bool:
        beaten = any(other < place or not self.repeatable for other in self._optimal)
        return beaten or self.time_is_up()

    def _breed(
        self, place: int, couple: Couple, seed: list[int], prover: Prover | None, best: Individual
    ) -> Job[Birth | None]:
        if self._is_needless(place):
            return None
        model, effort, rng = self.model, self.effort, np.random.default_rng(seed)
        ends_at = time.monotonic() + effort.seconds

        def enough(walk: Walk) -> bool:
            spent = walk.work >= effort.work or time.monotonic() >= ends_at
            return (spent and walk.moves > 0) or self._is_needless(place)

        embryo = conceive(model, *couple, self.parameters, rng)
        child = yield from unless(self.time_is_up, decoded(model, couple.parent, embryo))
        if child is None:
            return None
        birth = Birth(child, child, self.bound, 0, self.experience)
        if effort.moves:
            walk = Walk(model, couple.parent.plan, self.bound, self.temperature, rng)
            walk.offer(child.plan)
            if prover:
                yield from prover.advance(walk, best, enough)
            experience = self.experience.copy()
            child = yield from annealed(walk, embryo, experience, effort.moves, enough)
            shortest = from_plan(model, walk.best) if walk.shortest < min(best.makespan, child.makespan) else child
            birth = Birth(child, shortest, walk.bound, walk.moves, experience)
        if min(birth.best.makespan, best.makespan) <= birth.bound:
            self._optimal.append(place)
        return birth
