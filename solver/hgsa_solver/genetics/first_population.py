"""The first population (paper 3.2): the strategies, their reverse codings, and random codings."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from hgsa_solver.coding.dsm import code
from hgsa_solver.coding.strategies import STRATEGIES, Strategy, block_traits
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.packing import decode_in_reverse
from hgsa_solver.genetics.individual import Individual, from_plan
from hgsa_solver.genetics.warm_start import Hint, as_it_was, interleaved, spliced
from hgsa_solver.kernels.pool import Job, unless
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan

_PRICE_WEIGHT = 3  # how dear a machine's time is against finishing early, when the decoder chooses
_RANDOM_CODINGS = 2  # at least, so that the spread of the makespans says something
_CUTS = (0.3, 0.6)  # shares of an earlier plan after which new work is spliced in
_SPREADS = (0.2, 0.5, 0.8)  # of an earlier plan's length, over which new work is tried


def first_candidates(
    model: Model,
    size: int,
    hint: Hint | None,
    strategies: bool,
    seed: int,
    time_is_up: Callable[[], bool],
) -> Iterator[Job[Individual | None]]:
    """At least `size` candidates. The first is built whatever the time, so there is a schedule."""
    plans: list[Job[Plan]] = []
    if hint:
        plans.append(as_it_was(model, hint))
        plans += [interleaved(model, hint, spread) for spread in _SPREADS]
    if hint and hint.coverage < 1:
        plans += [spliced(model, hint, cut, [seed, 0, 0, n]) for n, cut in enumerate(_CUTS)]
    if strategies:
        plans += [
            by_strategy(model, one, reverse, time_is_up)
            for one in STRATEGIES
            for reverse in (False, True)
        ]
    count = max(size - len(plans), _RANDOM_CODINGS)
    candidates = chain(plans, (at_random(model, [seed, 0, number]) for number in range(count)))
    yield _raised(model, next(candidates))
    for plan in candidates:
        if time_is_up():
            return
        yield unless(time_is_up, _raised(model, plan))


def by_strategy(
    model: Model, strategy: Strategy, reverse: bool, time_is_up: Callable[[], bool]
) -> Job[Plan]:
    shop, paths = model.shop, model.paths
    mode, price = model.layout.workable_mode, _PRICE_WEIGHT * model.price
    if reverse:
        priority = strategy(block_traits(shop, model.reverse_dsm, paths.shortest, paths.head))
        return (yield from decode_in_reverse(model, priority, mode, model.bound, price))
    priority = strategy(block_traits(shop, model.dsm, paths.shortest, paths.tail))
    chromosome = code(model.dsm, priority)
    return (yield from decode(shop, chromosome, mode, price=price, in_a_hurry=time_is_up))


def at_random(model: Model, seed: list[int]) -> Job[Plan]:
    chromosome = code(model.dsm, np.random.default_rng(seed).permutation(len(model.shop.blocks)))
    mode, price = model.layout.workable_mode, _PRICE_WEIGHT * model.price
    return (yield from decode(model.shop, chromosome, mode, price=price))


def _raised(model: Model, plan: Job[Plan]) -> Job[Individual]:
    return from_plan(model, (yield from plan))
