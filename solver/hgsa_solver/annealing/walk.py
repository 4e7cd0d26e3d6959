"""Where the annealing of one offspring has got to."""

from dataclasses import dataclass, field

import numpy as np

from hgsa_solver.annealing.metropolis import accepts
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan, makespan


@dataclass(eq=False)
class Walk:
    model: Model
    plan: Plan
    bound: int
    temperature: float
    rng: np.random.Generator
    moves: int = 0
    work: int = 0  # a repeatable stand-in for time: a unit is about five nanoseconds
    makespan: int = field(init=False)
    best: Plan = field(init=False)
    shortest: int = field(init=False)

    def __post_init__(self) -> None:
        self.best = self.plan
        self.makespan = self.shortest = makespan(self.model.shop, self.plan)

    def go_to(self, plan: Plan) -> None:
        self.plan, self.makespan = plan, makespan(self.model.shop, plan)
        if self.makespan <= self.shortest:
            self.best, self.shortest = plan, self.makespan

    def offer(self, plan: Plan) -> None:
        """Go to the plan if the Metropolis rule allows it."""
        if accepts(makespan(self.model.shop, plan), self.makespan, self.temperature, self.rng):
            self.go_to(plan)
