"""Priorities for coding the first population (paper 3.2). The lowest is coded first."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.coding.chains import longest_chains
from hgsa_solver.coding.dsm import Dsm
from hgsa_solver.coding.genes import positions


class BlockTraits(NamedTuple):
    """For each block, looking toward the root; in reverse coding, toward the leaves."""

    tasks: Ints  # the operations on its way
    path: Ints  # the time that they take
    time: Ints  # the time that it takes itself


Strategy = Callable[[BlockTraits], Ints]


def block_traits(shop: Shop, dsm: Dsm, duration: Ints, onward: Ints) -> BlockTraits:
    first, end = shop.blocks["first"].astype(np.int64), shop.blocks["end"]
    path = np.maximum.reduceat(duration + onward, first)
    tasks = longest_chains(dsm.arcs, end - first, end - first)
    return BlockTraits(tasks, path, np.add.reduceat(duration, first))


def more_tasks_first(traits: BlockTraits) -> Ints:
    return ranks(-traits.tasks, -traits.path, traits.time)


def longest_path_first(traits: BlockTraits) -> Ints:
    return ranks(-traits.path, traits.time)


def shortest_time_first(traits: BlockTraits) -> Ints:
    """As in the paper, time decides only between blocks with as many tasks ahead of them."""
    return ranks(-traits.tasks, traits.time)


STRATEGIES: tuple[Strategy, ...] = (longest_path_first, more_tasks_first, shortest_time_first)


def ranks(*keys: NDArray[Any]) -> Ints:
    return positions(np.lexsort(keys[::-1]))
