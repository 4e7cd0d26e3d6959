"""A generation of individuals, and how their offspring succeed them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from hgsa_solver.arrays.objective import Bound
from hgsa_solver.genetics.individual import Individual, by_score
from hgsa_solver.moves.experience import Experience, pooled
from hgsa_solver.moves.metropolis import accepts
from hgsa_solver.preparation import Model


class Offspring(NamedTuple):
    child: Individual
    best: Individual  # the child, or a new best that its annealing passed through
    bound: Bound
    moves: int
    experience: Experience


@dataclass(frozen=True)
class Population:
    members: Sequence[Individual]
    best: Individual  # of all generations; the Metropolis rule may have let it go
    bound: Bound
    experience: Experience
    generation: int = 0
    moves: int = 0  # so far
    offspring: int = 0
    last_improvement: int = 0  # the generation that last lowered the best plan's breaks or cost

    def succeeded(
        self,
        model: Model,
        parents: Sequence[Individual],
        births: Mapping[int, Offspring],
        temperature: float,
        rng: np.random.Generator,
    ) -> "Population":
        """Each child takes its parent's place if the Metropolis rule allows it (paper 3.5)."""
        members, born = list(parents), births.values()
        for number, birth in births.items():
            new, old = birth.child.score, parents[number].score
            if accepts(model, new, old, self.bound, temperature, rng):
                members[number] = birth.child
        best = min([self.best, *(birth.best for birth in born)], key=by_score)
        has_improved = best.score[:2] < self.best.score[:2]
        return Population(
            members,
            best=best,
            bound=reduce(Bound.joined, (birth.bound for birth in born), self.bound),
            experience=pooled([birth.experience for birth in born] or [self.experience]),
            generation=self.generation + 1,
            moves=self.moves + sum(birth.moves for birth in born),
            offspring=self.offspring + len(born),
            last_improvement=self.generation + 1 if has_improved else self.last_improvement,
        )
