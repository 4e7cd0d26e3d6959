"""Decodes in the order of time: next comes the block that can start soonest, give or take its
urgency. Few machines then stand idle while work waits, which matters most in a large, busy shop.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import for_staffing
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, Shop, empty_plan, precedences
from hgsa_solver.decoding.decoder import PROBES_PER_CALL, any_mode, new_placer
from hgsa_solver.decoding.fitting import joins_a_load
from hgsa_solver.decoding.placement import fit_block, take_block
from hgsa_solver.decoding.placer import CHANGEOVER_WEIGHT, JOINING_SAVES, Placer
from hgsa_solver.decoding.timetable import next_gap
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import NEVER, Records, inline, kernel, signed
from hgsa_solver.kernels.pool import Job

_MOST_TRIES = 24  # of one block, or a long queue would take quadratic time
_HEAD_START = 0.6  # of a block's tied work: it fits fewer gaps, so it takes them first


class _Queue(NamedTuple):
    """A block's key is its start plus its handicap. Starts only rise, so a key is made anew only
    when it comes to the top."""

    ready: Records
    handicap: Ints
    waiting_for: Ints
    tries: Ints
    least_cost: Floats  # of each operation


def decode_without_delay(
    shop: Shop, handicap: Floats, price: Floats, not_before: Ints | int = 0
) -> Job[Plan]:
    """A block goes ahead of another if it starts later by less than their handicaps differ."""
    shop = for_staffing(shop)
    operations, first, plan = shop.operations, shop.blocks["first"], empty_plan(shop)
    placer, block = new_placer(shop, plan, any_mode(shop), price, not_before), operations["block"]
    earlier, later = (block[each] for each in precedences(operations, shop.arcs))
    waiting_for = np.bincount(later[later != earlier], minlength=len(first))
    duration, size = shop.modes["duration"], shop.blocks["end"] - first
    work = np.add.reduceat(np.minimum.reduceat(duration, operations["first_mode"]), first)
    cost = price[shop.modes["machine"]] * duration
    queue = _Queue(
        new_heap(len(first)),
        (handicap - _HEAD_START * work * (1 - 1 / size)).astype(np.int64),
        waiting_for,
        np.zeros(len(first), np.int64),
        np.minimum.reduceat(cost, operations["first_mode"]),
    )
    leaves = np.flatnonzero(waiting_for == 0)
    ready, left = queue.ready[: len(leaves)], len(leaves)
    ready["key"], ready["item"] = -4 * NEVER, leaves
    while left := _place_soonest(shop, placer, queue, left):
        yield
    return plan


@kernel
def _place_soonest(shop: Shop, placer: Placer, queue: _Queue, size: int) -> int:
    """Go on for a few milliseconds, and return how many blocks are ready then."""
    ready, pause_at = queue.ready, placer.policy.probes + PROBES_PER_CALL
    while size and placer.policy.probes < pause_at:
        index, size = ready[0].item, pop(ready, size)
        block = shop.blocks[index]
        if not block.held:
            fit_block(shop, placer, block)
            key = _key(shop, placer, queue, index)
            queue.tries[index] += 1
            if size and key > ready[0].key and queue.tries[index] < _MOST_TRIES:
                size = push(ready, size, key, index)
                continue
            take_block(shop, placer, block)
        first, last = shop.operations[block.first], shop.operations[block.end - 1]
        for arc in shop.arcs[first.first_successor : last.end_successor]:
            later = shop.operations[arc.operation].block
            queue.waiting_for[later] -= 1
            if queue.waiting_for[later] == 0:
                size = push(ready, size, -4 * NEVER, signed(later))
    return size


@inline
def _key(shop: Shop, placer: Placer, queue: _Queue, index: int) -> int:
    """A block that has to make do with a dear machine, or a changeover, can wait for better."""
    plan, start, extra = placer.plan, NEVER, 0.0
    for operation in range(shop.blocks[index].first, shop.blocks[index].end):
        mode, start = shop.modes[plan.mode[operation]], min(start, plan.start[operation])
        extra += placer.price[mode.machine] * mode.duration - queue.least_cost[operation]
        row = placer.timetable.rows[mode.machine]
        if joins_a_load(placer, mode, plan.start[operation]):
            extra -= JOINING_SAVES * placer.price[mode.machine] * mode.duration
        elif mode.changes_over and row.capacity == 1 and mode.duration:
            _, added = next_gap(shop, placer.timetable.spans, row, mode, plan.start[operation], 1)
            extra += CHANGEOVER_WEIGHT * added
    return int(start + queue.handicap[index] + int(min(extra, NEVER)))
