"""Pruning (paper 3.1.1): folds each plain chain, and each 0-wait block, into one workpiece."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop, precedences


def block_arcs(shop: Shop) -> Ints:
    """The distinct rows of (earlier block, later block), sorted."""
    block, count = shop.operations["block"].astype(np.int64), len(shop.blocks)
    earlier, later = (block[each] for each in precedences(shop.operations, shop.arcs))
    pairs = np.sort((earlier * count + later)[earlier != later])
    return np.column_stack(np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], count))


def prune(shop: Shop, arcs: Ints) -> Ints:
    """For each block, the first block of its virtual workpiece."""
    count = len(shop.blocks)
    earlier, later = arcs.T
    plain = shop.blocks["end"] - shop.blocks["first"] == 1
    feeds_one = plain & (np.bincount(earlier, minlength=count) == 1)
    fed_by_one = plain & (np.bincount(later, minlength=count) == 1)
    chained = feeds_one[earlier] & fed_by_one[later]
    leader = np.arange(count)
    leader[later[chained]] = earlier[chained]
    while (leader != (further := leader[leader])).any():
        leader = further
    return leader
