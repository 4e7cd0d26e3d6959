"""Insertion mutation (paper 3.3.3)."""

import numpy as np

from hgsa_solver.coding.dsm import Dsm
from hgsa_solver.genetics.crossover import repaired
from hgsa_solver.genetics.genes import Flags, positions
from hgsa_solver.instance import Ints


def reinsert(
    dsm: Dsm, chromosome: Ints, top: int, in_subtree: Flags, rng: np.random.Generator
) -> Ints:
    """Scatter the subtree's genes, in their order, anywhere before the workpiece that it feeds."""
    fed = dsm.successors.items[dsm.successors.first[top] : dsm.successors.first[top + 1]]
    limit = positions(chromosome)[dsm.genes.items[dsm.genes.first[fed]]].min(initial=len(chromosome))
    moved = in_subtree[chromosome]
    taken = np.zeros(len(chromosome), bool)
    taken[rng.choice(limit, moved.sum(), replace=False)] = True
    child = np.empty_like(chromosome)
    child[taken], child[~taken] = chromosome[moved], chromosome[~moved]
    return repaired(dsm, child)  # needed only where a part of the subtree feeds something else
