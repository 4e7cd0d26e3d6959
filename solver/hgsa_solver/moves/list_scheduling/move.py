"""Sweeps along a chromosome, and tries changes at each position.

What lies before the position is decoded already, so a trial decodes only the rest, and stops
as soon as it is plainly the same as before or plainly worse.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import copy_crew, for_staffing
from hgsa_solver.arrays.objective import Score, charge, evaluate, rise, score_of
from hgsa_solver.arrays.rules import CLASSIC_RULES, SHARING_RULES, WORKS_RULES, Rule
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.coding.genes import Genes
from hgsa_solver.decoding.decoder import call_decoder, decode, new_placer
from hgsa_solver.decoding.placer import Placer
from hgsa_solver.decoding.timetable import Timetable, book, copy_changes, mark_all_changed
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline, kernel, new_record, record
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.list_scheduling.rearranging import Lists, move_block, move_product
from hgsa_solver.moves.metropolis import threshold
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import WORK_PER_TURN, Position, Walk, get_score, keep_best, put_score

_PRODUCT_MOVES, _PRODUCT_MOVES_OF_ONE_BLOCK = 0.5, 0.2  # shares of the trials
_CHANGES_WISH = 0.25  # of the trials of a block that has a choice of modes
_SWEEP_SIZE = 3e4  # trials times operations in one sweep, so that a large one ends too
# What the completion times count for: in mean weights beside a sum, and in all beside the makespan.
_SUM_GUIDANCE, _MAKESPAN_GUIDANCE = 0.05, 0.5
_HOPELESS_RISE = 10.0  # in mean weights times mean durations
_MAKESPAN_LEEWAY = 0.1  # mean durations that the guidance may pay for
_BLOCKS_AT_A_TIME = 4

_STATE = record(
    position="i8",
    skipped="i8",  # positions at which nothing is tried yet
    product_trials="f8",  # those that are left at this position
    block_trials="f8",
    product_rate="f8",  # trials for each block in one sweep
    block_rate="f8",
    urgency="f8",  # of each product's completion, which guides the search between equal values
    margin="f8",  # a rise so far that what is left to decode will not make up for
    work="i8",
)


class Sweep(NamedTuple):
    state: Record
    lists: Lists
    placer: Placer  # its plan and its timetable are the trial's
    decoded: Timetable  # up to the position
    held: Timetable  # before any gene
    plan: Plan
    score: Ints
    tail: Ints
    seen: Ints  # for each product, whether the sweep has met it


class ListScheduling(Move):
    """Anneals the walk's genes. Decoding seldom keeps up with what other moves have done to the
    walk's plan, so the two go their own ways until the Metropolis rule lets the walk follow."""

    understands = CLASSIC_RULES | WORKS_RULES | SHARING_RULES | {Rule.SUM, Rule.CHANGE_COSTS}

    def __init__(self, walk: Walk) -> None:
        self._walk, self._shop = walk, for_staffing(walk.model.shop)
        self._sweep: Sweep | None = None

    def turn(self, moves: int) -> Job[None]:
        walk, shop = self._walk, self._shop
        if self._sweep is None:
            self._sweep = yield from _begin(walk, shop)
        sweep = self._sweep
        old = Score(*sweep.score.tolist())
        _anneal(shop, walk.position, sweep, moves)
        walk.follow(old, sweep.plan, Genes(sweep.lists.current.copy(), sweep.placer.wish.copy()))


def _begin(walk: Walk, shop: Shop) -> Job[Sweep]:
    model, state = walk.model, new_record(_STATE)
    genes = walk.genes or model.genes_of(walk.plan)
    chromosome, wish = genes.chromosome.copy(), genes.wish.copy()
    price = model.decoding_price
    plan = yield from decode(shop, chromosome, wish, price=price)
    trial, count = plan.copy(), len(chromosome)
    placer, decoded, held = (new_placer(shop, trial, wish, price) for _ in range(3))
    walk.count(0, 100 * len(shop.modes))
    rate = min(1.0, _SWEEP_SIZE / (count * len(shop.operations)))
    share = _PRODUCT_MOVES if count > len(shop.products) else _PRODUCT_MOVES_OF_ONE_BLOCK
    state["product_rate"], state["block_rate"] = rate * share, rate * (1 - share)
    state["urgency"] = _SUM_GUIDANCE * model.mean_weight
    if shop.traits["by_makespan"]:
        state["urgency"] = _MAKESPAN_GUIDANCE / len(shop.products)
    state["margin"] = _HOPELESS_RISE * model.mean_weight * model.mean_duration
    lists = Lists(chromosome, chromosome.copy(), *np.zeros((2, count), np.int64))
    # A sweep can outlast an offspring, so the first begins anywhere.
    state["position"], state["skipped"] = count, walk.rng.integers(count)
    score, seen = np.array(score_of(shop, plan)), np.zeros(len(shop.products), np.int64)
    tail = model.paths.tail
    return Sweep(state, lists, placer, decoded.timetable, held.timetable, plan, score, tail, seen)


@kernel
def _anneal(shop: Shop, position: Position, sweep: Sweep, moves: int) -> None:
    state, lists, status, stream = sweep.state, sweep.lists, position.status, position.stream
    state.work, began = 0, status.moves
    while state.work < WORK_PER_TURN and status.moves - began < moves:
        if state.product_trials < 1 and state.block_trials < 1:
            _advance(shop, sweep, stream)
            continue
        low, rewished, wish = state.position, NONE, NONE
        block = shop.blocks[lists.current[low]]
        if state.product_trials >= 1:
            state.product_trials -= 1
            high = move_product(shop, lists, low, stream)
        elif block.flexible and uniform(stream) < _CHANGES_WISH:
            state.block_trials -= 1
            high, rewished = low + 1, block.first + below(stream, block.end - block.first)
            own, wish = shop.operations[rewished], sweep.placer.wish[rewished]
            drawn = own.first_mode + below(stream, own.end_mode - own.first_mode)
            sweep.placer.wish[rewished] = NONE if drawn == sweep.plan.mode[rewished] else drawn
        else:
            state.block_trials -= 1
            high = move_block(shop, lists, sweep.plan, low, stream)
        status.moves += 1
        state.work += 40 + 2 * (high - low)
        accepted = _try(shop, position, sweep, low, high)
        source, target = (lists.trial, lists.current) if accepted else (lists.current, lists.trial)
        for index in range(low, high):
            target[index] = source[index]
        if rewished != NONE and not accepted:
            sweep.placer.wish[rewished] = wish
    status.work += state.work
    status.moves += status.moves == began  # there may be nothing to try, and effort must still end


@inline
def _advance(shop: Shop, sweep: Sweep, stream: Stream) -> None:
    """Settle the block at the position, and go on to the next. After the last comes the first."""
    state, plan, trial, chromosome = sweep.state, sweep.plan, sweep.placer.plan, sweep.lists.current
    if state.position >= len(chromosome) - 1:
        state.position = 0
        mark_all_changed(sweep.held)
        copy_changes(sweep.held, sweep.decoded)
        mark_all_changed(sweep.decoded)
        for product in range(len(sweep.seen)):
            sweep.seen[product] = 0
    else:
        block = shop.blocks[chromosome[state.position]]
        state.position += 1
        for operation in range(block.first, block.first if block.held else block.end):
            _copy_operation(plan, trial, operation)
            book(shop, sweep.decoded, plan, operation)
            state.work += 6
    block = shop.blocks[chromosome[state.position]]
    state.work += 2
    state.skipped -= 1
    if not block.held:
        begins, sweep.seen[block.product] = not sweep.seen[block.product], 1
        if state.skipped < 0:
            blocks = begins * len(chromosome) / len(shop.products)
            state.block_trials += 2 * uniform(stream) * state.block_rate
            state.product_trials += 2 * uniform(stream) * state.product_rate * blocks


@inline
def _try(shop: Shop, position: Position, sweep: Sweep, low: int, high: int) -> bool:
    """Decode the trial from `low` on, and take it over if the Metropolis rule allows."""
    state, placer, plan, trial = sweep.state, sweep.placer, sweep.plan, sweep.placer.plan
    status, old = position.status, get_score(sweep.score)
    allowed = threshold(status.temperature, position.stream)
    end_by = shop.traits.horizon if old.makespan <= shop.traits.horizon else 2 * NEVER
    if shop.traits.by_makespan or old.cost <= status.least_value:
        leeway = allowed / status.tie_weight + _MAKESPAN_LEEWAY * status.mean_duration
        end_by = min(end_by, old.makespan + int(min(leeway, NEVER)))
    copy_changes(sweep.decoded, placer.timetable)
    state.work += len(placer.timetable.rows)
    chromosome, differs, worse_by, lateness, index = sweep.lists.trial, False, 0.0, 0.0, low
    while index < len(chromosome):
        if index >= high and (not differs or worse_by > allowed + state.margin):
            return not differs
        probes = placer.policy.probes
        limit = min(index + _BLOCKS_AT_A_TIME, high if index < high else len(chromosome))
        limit = call_decoder(shop, placer, chromosome, index, limit)
        state.work += 12 * (placer.policy.probes - probes)
        for gene in chromosome[index:limit]:
            for operation in range(shop.blocks[gene].first, shop.blocks[gene].end):
                own = shop.operations[operation]
                end, was = trial.end[operation], plan.end[operation]
                if end + sweep.tail[operation] > end_by:
                    return False
                differs |= trial.start[operation] != plan.start[operation]
                differs |= trial.mode[operation] != plan.mode[operation]
                for need in range(shop.modes[trial.mode[operation]].needs if plan.crew.size else 0):
                    differs |= trial.crew[operation, need] != plan.crew[operation, need]
                if own.completes:
                    product = shop.products[own.product]
                    dearer = charge(product, end) - charge(product, was)
                    worse_by += dearer / product.last_operations
                    lateness += (end - was) / product.last_operations
        index = limit
    new = evaluate(shop, trial, position.sheet)
    state.work += len(shop.operations)
    if rise(new, old, status.least_value, status.tie_weight) + state.urgency * lateness > allowed:
        return False
    for gene in chromosome[low:]:
        for operation in range(shop.blocks[gene].first, shop.blocks[gene].end):
            _copy_operation(trial, plan, operation)
    put_score(sweep.score, new)
    keep_best(position, plan, new)
    return True


@inline
def _copy_operation(source: Plan, target: Plan, operation: int) -> None:
    target.start[operation], target.end[operation] = source.start[operation], source.end[operation]
    target.mode[operation] = source.mode[operation]
    copy_crew(source.crew, target.crew, operation)
