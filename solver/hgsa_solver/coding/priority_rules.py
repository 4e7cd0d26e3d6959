"""The strategies for a sum: each ranks whole products, as a planner's dispatch rule does."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.paths import Paths, block_paths
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Shop, free_until
from hgsa_solver.coding.chains import handed_back
from hgsa_solver.coding.strategies import ranks
from hgsa_solver.kernels.jit import NONE

_MOST_ROUNDS = 100  # in which the products are drawn, so that many of them take little time


class ProductTraits(NamedTuple):
    """For each product."""

    due: Ints  # NEVER if it does not count
    weight: Ints
    release: Ints
    path: Ints  # the least time that it takes
    share: Floats  # of the time that all the work takes


PriorityRule = Callable[[ProductTraits], Ints]


def product_traits(shop: Shop, paths: Paths, makespan: int) -> ProductTraits:
    is_free = shop.operations["product"] != NONE
    product, count = shop.operations["product"][is_free], len(shop.products)
    release, end = np.full(count, makespan), np.zeros(count, np.int64)
    np.minimum.at(release, product, paths.head[is_free])
    np.maximum.at(end, product, (paths.finish + paths.tail)[is_free])
    work = np.bincount(product, paths.shortest[is_free], count) + 1e-9
    share = work / work.sum() * max(makespan - release.min(), 1)
    path = (end - release).clip(0)
    return ProductTraits(free_until(shop), shop.products["weight"], release, path, share)


def earliest_due_first(traits: ProductTraits) -> Ints:
    return ranks(traits.due, -traits.weight, traits.path)


def least_slack_first(traits: ProductTraits) -> Ints:
    return ranks(traits.due - traits.path, -traits.weight)


def by_apparent_cost(traits: ProductTraits, foresight: float, pace: float) -> Ints:
    """Apparent tardiness cost: weight for work, discounted by the slack that is left.

    `foresight` is in mean paths, and `pace` says how much slower than its bound the shop is.
    """
    left, rank = np.arange(len(traits.due)), np.empty(len(traits.due), np.int64)
    merit = np.log((traits.weight + 1e-9) / traits.share)
    now, scale = float(traits.release.min()), foresight * max(traits.path.mean(), 1)
    while len(left):
        slack = np.maximum(traits.due[left] - pace * traits.path[left], traits.release[left]) - now
        order = np.argsort(slack.clip(0) / scale - merit[left], kind="stable")
        drawn, left = np.split(left[order], [1 + len(rank) // _MOST_ROUNDS])
        rank[drawn] = len(rank) - len(left) - len(drawn) + np.arange(len(drawn))
        now += pace * traits.share[drawn].sum()
    return rank


PRIORITY_RULES: tuple[PriorityRule, ...] = (
    earliest_due_first,
    *(
        partial(by_apparent_cost, foresight=foresight, pace=pace)
        for foresight in (1.0, 0.3, 3.0)
        for pace in (1.5, 1.1, 2.2)
    ),
    least_slack_first,
)


def product_by_product(shop: Shop, arcs: Ints, paths: Paths, rank: Ints) -> Ints:
    """Priorities of blocks: the products in this order, and in each the longest path first.
    A supplier has the rank of its first customer, if that is better than its own."""
    rank = np.append(rank, -1)[shop.blocks["product"]]
    if shop.traits["has_links"]:
        rank = handed_back(arcs, rank)
    return ranks(rank, -block_paths(shop, paths))
