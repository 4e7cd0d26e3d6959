"""The first population (paper 3.2): the strategies, their reverse codings, and random codings."""

from collections.abc import Callable, Iterator
from itertools import chain, count, islice

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.paths import block_paths
from hgsa_solver.arrays.shop import Plan, empty_plan
from hgsa_solver.coding.dsm import code
from hgsa_solver.coding.genes import Genes
from hgsa_solver.coding.priority_rules import (
    PRIORITY_RULES,
    PriorityRule,
    product_by_product,
    product_traits,
)
from hgsa_solver.coding.strategies import STRATEGIES, Strategy, block_traits, ranks
from hgsa_solver.decoding.decoder import any_mode, decode
from hgsa_solver.decoding.non_delay import decode_without_delay
from hgsa_solver.decoding.reverse import decode_in_reverse, pack_without_delay
from hgsa_solver.genetics.individual import Individual, from_plan
from hgsa_solver.genetics.warm_start import warm_plans
from hgsa_solver.kernels.pool import Job, unless
from hgsa_solver.moves.makespan.flow_shop import FlowShopSearch
from hgsa_solver.moves.walk import Walk
from hgsa_solver.preparation import Model

_RANDOM_CODINGS = 2  # at least, so that the spread of the makespans says something
_URGENCY = 0.15  # the ticks that a machine may idle for a block, for each tick of its path


def first_candidates(
    model: Model,
    size: int,
    strategies: bool,
    seed: int,
    time_is_up: Callable[[], bool],
    is_overdue: Callable[[], bool],
) -> Iterator[Job[Individual | None]]:
    """At least `size` candidates. The first is built whatever the time, so there is a schedule,
    and the slow ones are given up once the population is overdue. For a sum, all are slow alike."""
    jobs: list[Job[Individual | None]]
    jobs = [_raised(model, plan) for plan in warm_plans(model, seed, time_is_up)]
    if strategies:
        jobs += _by_strategies(model, time_is_up, is_overdue)
    randoms = (at_random(model, [seed, 0, number]) for number in count())
    candidates = chain(jobs, islice(randoms, max(size - len(jobs), _RANDOM_CODINGS)))
    yield next(candidates)
    for job in candidates:
        if time_is_up() or (not model.shop.traits["by_makespan"] and is_overdue()):
            return
        yield unless(time_is_up, job)


def _by_strategies(
    model: Model, time_is_up: Callable[[], bool], is_overdue: Callable[[], bool]
) -> list[Job[Individual | None]]:
    """The quickest comes first, and then those that tend to be the best."""
    by_makespan = model.shop.traits["by_makespan"]
    papers = [
        by_strategy(model, strategy, reverse, time_is_up)
        for strategy in STRATEGIES[: 3 if by_makespan else 1]
        for reverse in (False, True)
    ]
    if by_makespan:
        # Where many blocks queue, these take tens of times as long as the others.
        slow = [unless(is_overdue, without_delay(model, packed)) for packed in (False, True)]
        jobs = [papers[0], *slow, *papers[1:]]
    else:
        jobs = [*(by_rule(model, rule, time_is_up) for rule in PRIORITY_RULES), *papers]
    return [*jobs, by_slope(model)] if FlowShopSearch.supports(model) else jobs


def by_strategy(
    model: Model, strategy: Strategy, reverse: bool, time_is_up: Callable[[], bool]
) -> Job[Individual]:
    shop, paths = model.shop, model.paths
    if reverse:
        priority = strategy(block_traits(shop, model.reverse_dsm, paths.shortest, paths.head))
        end_by, price = model.bound.makespan, model.decoding_price
        plan = yield from decode_in_reverse(model, priority, any_mode(shop), end_by, price)
        return from_plan(model, plan)
    priority = strategy(block_traits(shop, model.dsm, paths.shortest, paths.tail))
    return (yield from _decoded(model, priority, time_is_up))


def without_delay(model: Model, packed: bool) -> Job[Individual]:
    """The longest path first, of the blocks that can start about now."""
    shop, paths = model.shop, model.paths
    path = block_paths(shop, paths)
    plan = yield from decode_without_delay(shop, -_URGENCY * path, model.decoding_price)
    if packed and plan.end.max() <= shop.traits["horizon"]:
        plan = yield from pack_without_delay(model, plan, _URGENCY)
    return from_plan(model, plan)


def by_rule(model: Model, rule: PriorityRule, time_is_up: Callable[[], bool]) -> Job[Individual]:
    rank = rule(product_traits(model.shop, model.paths, model.bound.makespan))
    priority = product_by_product(model.shop, model.dsm.arcs, model.paths, rank)
    return (yield from _decoded(model, priority, time_is_up))


def by_slope(model: Model) -> Job[Individual]:
    """Palmer's rule for a flow shop: the later in the line a product's work lies, the sooner it
    enters."""
    shop, stages, product = model.shop, model.stages, model.shop.operations["product"] + 1
    assert stages is not None
    slope = np.bincount(product, model.paths.shortest * (stages - stages.mean()))
    yield
    walk = Walk(model, empty_plan(shop), model.bound, 0.0, np.random.default_rng(0))
    priority = ranks(-slope[shop.blocks["product"] + 1])
    return from_plan(model, *FlowShopSearch(walk, priority).decoded)


def at_random(model: Model, seed: list[int]) -> Job[Individual]:
    shop, rng = model.shop, np.random.default_rng(seed)
    priority = rng.permutation(len(shop.blocks))
    if not shop.traits["by_makespan"]:
        rank = rng.permutation(len(shop.products))
        priority = product_by_product(shop, model.dsm.arcs, model.paths, rank)
    return (yield from _decoded(model, priority, lambda: False))


def _decoded(model: Model, priority: Ints, in_a_hurry: Callable[[], bool]) -> Job[Individual]:
    genes = Genes(code(model.dsm, priority), any_mode(model.shop))
    plan = yield from decode(model.shop, *genes, price=model.decoding_price, in_a_hurry=in_a_hurry)
    return from_plan(model, plan, genes)


def _raised(model: Model, plan: Job[Plan]) -> Job[Individual]:
    return from_plan(model, (yield from plan))
