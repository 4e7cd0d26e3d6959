"""Hands a number from each block back along the arcs, to all that it waits for."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.kernels.jit import kernel


def longest_chains(arcs: Ints, own: Ints, step: Ints | int) -> Ints:
    """For each block, the most of its `own` number and its successors' plus its `step`.

    `arcs` are rows of (earlier, later), with those into a block before those out of it. If a feeds
    b and c, whose own numbers are 2 and 5, then a step of 1 gives a at least 6.
    """
    longest = own.astype(np.int64)
    _hand_back(arcs, longest, np.zeros_like(longest) + step)
    return longest


def handed_back(arcs: Ints, due: Ints, lead: Ints | int = 0) -> Ints:
    """The least of each block's `due` and its successors' less its `lead`. So a supplier's work is
    as urgent as the order that waits for it."""
    return -longest_chains(arcs, -due, lead)


def turned(arcs: Ints) -> Ints:
    """For time that runs backward."""
    return arcs[::-1, ::-1].copy()


@kernel
def _hand_back(arcs: Ints, longest: Ints, step: Ints) -> None:
    for arc in range(len(arcs) - 1, -1, -1):
        earlier, later = arcs[arc, 0], arcs[arc, 1]
        longest[earlier] = max(longest[earlier], longest[later] + step[earlier])
