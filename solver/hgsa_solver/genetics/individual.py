"""A member of the population."""

from dataclasses import dataclass

import numpy as np

from hgsa_solver.coding.dsm import code
from hgsa_solver.domain.instance import Ints
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan, block_starts, makespan


@dataclass(frozen=True, eq=False)
class Individual:
    """It keeps its schedule: with 0-wait blocks, decoding its chromosome again would lose it."""

    chromosome: Ints
    plan: Plan
    makespan: int


NOTHING_LEFT = Individual(np.empty(0, np.int64), Plan(*np.empty((2, 0), np.int64)), 0)


def by_makespan(individual: Individual) -> int:
    return individual.makespan


def from_plan(model: Model, plan: Plan) -> Individual:
    """The individual whose chromosome lists the plan's blocks as they start."""
    chromosome = code(model.dsm, block_starts(model.shop, plan))
    return Individual(chromosome, plan, makespan(model.shop, plan))
