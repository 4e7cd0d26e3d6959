"""The first population (paper 3.2): the strategies, their reverse codings, and random codings."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from hgsa_solver.coding.dsm import code
from hgsa_solver.coding.strategies import STRATEGIES, Strategy, block_traits
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.packing import decode_in_reverse
from hgsa_solver.genetics.warm_start import Hint, interleaved
from hgsa_solver.model.shop import Plan
from hgsa_solver.pool import Job
from hgsa_solver.preparation import Model


def by_strategy(model: Model, strategy: Strategy, reverse: bool) -> Job[Plan]:
    shop, paths, mode = model.shop, model.paths, model.layout.workable_mode
    if reverse:
        priority = strategy(block_traits(shop, model.reverse_dsm, paths.shortest, paths.head))
        return (yield from decode_in_reverse(model, priority, mode, model.bound, model.price * 3))
    priority = strategy(block_traits(shop, model.dsm, paths.shortest, paths.tail))
    return (yield from decode(shop, code(model.dsm, priority), mode, 0, model.price * 3))


def at_random(model: Model, rng: np.random.Generator) -> Job[Plan]:
    chromosome = code(model.dsm, rng.permutation(len(model.shop.blocks)))
    return (yield from decode(model.shop, chromosome, model.layout.workable_mode, 0, model.price * 3))


def from_hint(model: Model, hint: Hint, spread: float) -> Job[Plan]:
    return (yield from decode(model.shop, interleaved(model, hint, spread), hint.mode))


def founders(model: Model, hint: Hint | None, strategies: bool, seed: int) -> Iterator[Job[Plan]]:
    """Endless ways to build a plan, the most promising first."""
    if hint:
        yield from_hint(model, hint, 0.5)
    if strategies:
        for strategy in STRATEGIES:
            yield by_strategy(model, strategy, reverse=False)
            yield by_strategy(model, strategy, reverse=True)
    for number in count():
        yield at_random(model, np.random.default_rng([seed, 0, number]))
