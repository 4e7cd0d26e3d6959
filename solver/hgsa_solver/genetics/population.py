"""A generation of individuals, and how their offspring succeed them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.experience import Experience, pooled
from hgsa_solver.annealing.metropolis import accepts
from hgsa_solver.genetics.individual import Individual, by_makespan


class Offspring(NamedTuple):
    child: Individual
    best: Individual  # the child, or a new best that its annealing passed through
    bound: int
    moves: int
    experience: Experience


@dataclass(frozen=True)
class Population:
    members: Sequence[Individual]
    best: Individual  # of all generations; the Metropolis rule may have let it go
    bound: int
    experience: Experience
    generation: int = 0
    moves: int = 0  # so far
    offspring: int = 0

    def succeeded(
        self,
        parents: Sequence[Individual],
        births: Mapping[int, Offspring],
        temperature: float,
        rng: np.random.Generator,
    ) -> "Population":
        """Each child takes its parent's place if the Metropolis rule allows it (paper 3.5)."""
        members, born = list(parents), births.values()
        for place, birth in births.items():
            if accepts(birth.child.makespan, parents[place].makespan, temperature, rng):
                members[place] = birth.child
        return Population(
            members,
            best=min([self.best, *(birth.best for birth in born)], key=by_makespan),
            bound=max([self.bound, *(birth.bound for birth in born)]),
            experience=pooled([birth.experience for birth in born] or [self.experience]),
            generation=self.generation + 1,
            moves=self.moves + sum(birth.moves for birth in born),
            offspring=self.offspring + len(born),
        )
