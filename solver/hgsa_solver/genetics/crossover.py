"""Precedence operation crossover, POX, with repair (paper 3.3.2)."""

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.coding.dsm import Dsm, code
from hgsa_solver.coding.genes import positions


def pox(dsm: Dsm, donor: Ints, receiver: Ints, in_subtree: Flags) -> Ints:
    """The subtree's genes stay where the donor has them; the rest follow the receiver's order."""
    child = donor.copy()
    child[~in_subtree[donor]] = receiver[~in_subtree[receiver]]
    return repaired(dsm, child)


def repaired(dsm: Dsm, chromosome: Ints) -> Ints:
    """Move each gene that comes too early to just after the last one that it waits for."""
    return code(dsm, positions(chromosome))
