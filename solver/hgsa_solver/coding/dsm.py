"""The design structure matrix (paper 3.1.2), and coding from it.

A chromosome lists every block once, in an order that respects precedence. The paper writes a
workpiece's number once for each of its operations; here the k-th of those genes is written as the
workpiece's k-th block, and the genes of a 0-wait workpiece, which never part, are one.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.coding.chains import longest_chains, turned
from hgsa_solver.coding.grading import grades, serial_numbers
from hgsa_solver.coding.pruning import block_arcs, prune
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import Records, kernel


class Rows(NamedTuple):
    """A sparse matrix: row r holds `items[first[r] : first[r + 1]]`."""

    first: Ints
    items: Ints


class Dsm(NamedTuple):
    arcs: Ints  # between blocks, as rows of (earlier, later)
    workpiece: Ints  # of each block
    genes: Rows  # each workpiece's blocks, in running order
    predecessors: Rows  # the matrix by rows
    successors: Rows  # and by columns

    @property
    def size(self) -> int:
        return len(self.genes.first) - 1

    def transposed(self) -> "Dsm":
        """The matrix for reverse coding, which starts at the roots."""
        blocks = np.arange(len(self.workpiece))[::-1]
        genes = _rows(self.workpiece[blocks], blocks, self.size)
        return Dsm(turned(self.arcs), self.workpiece, genes, self.successors, self.predecessors)


def build_dsm(shop: Shop) -> Dsm:
    arcs = block_arcs(shop)
    leader = prune(shop, arcs)
    workpiece = serial_numbers(leader, grades(leader, arcs))
    earlier, later = workpiece[arcs].T
    earlier, later = earlier[earlier != later], later[earlier != later]
    count = int(workpiece.max(initial=-1)) + 1
    genes = _rows(workpiece, np.arange(len(workpiece)), count)
    return Dsm(arcs, workpiece, genes, _rows(later, earlier, count), _rows(earlier, later, count))


def _rows(row: Ints, item: Ints, count: int) -> Rows:
    order = np.argsort(row, kind="stable")
    return Rows(np.searchsorted(row[order], np.arange(count + 1)), item[order])


def code(dsm: Dsm, priority: Ints) -> Ints:
    """The chromosome that always takes, of the workpieces that are ready, the lowest priority."""
    chromosome = np.empty_like(priority)
    waiting_for, next_gene = np.empty((2, dsm.size), np.int64)
    code_into(dsm, priority, waiting_for, next_gene, new_heap(len(waiting_for)), chromosome)
    return chromosome


@kernel
def code_into(
    dsm: Dsm, priority: Ints, waiting_for: Ints, next_gene: Ints, ready: Records, chromosome: Ints
) -> None:
    genes, successors, size = dsm.genes, dsm.successors, 0
    for workpiece in range(len(genes.first) - 1):
        first, next_gene[workpiece] = dsm.predecessors.first, genes.first[workpiece]
        waiting_for[workpiece] = first[workpiece + 1] - first[workpiece]
        if waiting_for[workpiece] == 0:
            size = push(ready, size, priority[genes.items[next_gene[workpiece]]], workpiece)
    for position in range(len(chromosome)):
        workpiece = ready[0].item
        size = pop(ready, size)
        chromosome[position] = genes.items[next_gene[workpiece]]
        next_gene[workpiece] += 1
        if next_gene[workpiece] < genes.first[workpiece + 1]:
            size = push(ready, size, priority[genes.items[next_gene[workpiece]]], workpiece)
            continue
        for entry in range(successors.first[workpiece], successors.first[workpiece + 1]):
            later = successors.items[entry]
            waiting_for[later] -= 1
            if waiting_for[later] == 0:
                size = push(ready, size, priority[genes.items[next_gene[later]]], later)


def subtree(dsm: Dsm, workpiece: int) -> Flags:
    """The blocks that are in the workpiece or must run before it: the paper's Set A."""
    return longest_chains(dsm.arcs, dsm.workpiece == workpiece, 0) > 0
