"""A member of the population."""

from dataclasses import dataclass

from hgsa_solver.arrays.objective import Score, score_of
from hgsa_solver.arrays.shop import Plan
from hgsa_solver.coding.genes import Genes
from hgsa_solver.preparation import Model


@dataclass(frozen=True, eq=False)
class Individual:
    """It keeps its schedule: with 0-wait blocks, decoding its chromosome again would lose it."""

    genes: Genes
    plan: Plan
    score: Score


def by_score(individual: Individual) -> Score:
    return individual.score


def from_plan(model: Model, plan: Plan, genes: Genes | None = None) -> Individual:
    return Individual(genes or model.genes_of(plan), plan, score_of(model.shop, plan))
