"""Insertion mutation (paper 3.3.3)."""

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.coding.dsm import Dsm
from hgsa_solver.coding.genes import positions
from hgsa_solver.genetics.crossover import repaired


def insertion_mutation(
    dsm: Dsm, chromosome: Ints, top: int, in_subtree: Flags, rng: np.random.Generator
) -> Ints:
    """Scatter the subtree's genes, in their order, anywhere before the workpiece that it feeds."""
    fed = dsm.successors.items[dsm.successors.first[top] : dsm.successors.first[top + 1]]
    first_genes = dsm.genes.items[dsm.genes.first[fed]]
    limit = positions(chromosome)[first_genes].min(initial=len(chromosome))
    moved = in_subtree[chromosome]
    taken = np.zeros(len(chromosome), bool)
    taken[rng.choice(limit, moved.sum(), replace=False)] = True
    child = np.empty_like(chromosome)
    child[taken], child[~taken] = chromosome[moved], chromosome[~moved]
    return repaired(dsm, child)  # needed only where a part of the subtree feeds something else


def change_machine(shop: Shop, mode: Ints, in_subtree: Flags, rng: np.random.Generator) -> Ints:
    """Draw a new mode for one operation of the subtree that has a choice."""
    first, end = shop.operations["first_mode"], shop.operations["end_mode"]
    open_to_change = np.flatnonzero((end - first > 1) & in_subtree[shop.operations["block"]])
    if not len(open_to_change):
        return mode
    operation, changed = rng.choice(open_to_change), mode.copy()
    changed[operation] = rng.integers(first[operation], end[operation])
    return changed
