"""Active decoding (paper 3.4): each block goes whole into the earliest gaps that hold it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hgsa_solver.decoding.timetable import Timetable, empty_timetable, next_free, occupy
from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.heap import new_heap
from hgsa_solver.kernels.jit import NEVER, Records, kernel, subkernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.blocks import is_workable, shape_block
from hgsa_solver.model.calendar import next_fit
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Plan, Shop, machine_count

_PROBES_PER_CALL = 100_000
_PROBES_PER_LEAP = 192  # a block that has missed this often skips half of what is left to try
_PROBES_PER_CHOICE = 20_000  # after these, the rest of a block keeps its modes
_LARGEST_BLOCK_TO_VARY = 32  # trying other modes is quadratic in a block's size


class _Scratch(NamedTuple):
    timetable: Timetable
    ready: Ints
    offset: Ints
    heap: Records
    busy_until: Ints
    probes: Ints


KEEP_MODES: Floats = np.empty(0)


def decode(
    shop: Shop,
    chromosome: Ints,
    mode: Ints,
    not_before: Ints | int = 0,
    price: Floats = KEEP_MODES,
    in_a_hurry: Callable[[], bool] = lambda: False,
) -> Job[Plan]:
    """Build the chromosome's schedule from workable modes. With a `price` for each machine's time
    it chooses better modes as it goes, until it is in a hurry."""
    count = len(shop.operations)
    plan = Plan(np.empty(count, np.int64), mode.copy())
    ready = np.maximum(shop.operations["release"], not_before)
    busy_until = np.empty(machine_count(shop), np.int64)
    offset, probes = np.empty_like(ready), np.zeros(1, np.int64)
    scratch = _Scratch(empty_timetable(shop), ready, offset, new_heap(count), busy_until, probes)
    position = 0
    while (position := _decode(shop, chromosome, position, price, scratch, plan)) < len(chromosome):
        yield
        price = KEEP_MODES if in_a_hurry() else price
    return plan


@kernel
def _decode(
    shop: Shop, chromosome: Ints, position: int, price: Floats, scratch: _Scratch, plan: Plan
) -> int:
    """Place genes from `position` on for a few milliseconds. Return the next position."""
    scratch.probes[0] = 0
    while position < len(chromosome) and scratch.probes[0] < _PROBES_PER_CALL:
        block = chromosome[position]
        position += 1
        first, end = shop.blocks[block].first, shop.blocks[block].end
        if len(price) and shop.blocks[block].flexible and end - first <= _LARGEST_BLOCK_TO_VARY:
            _choose_modes(shop, block, price, scratch, plan.mode)
        shape_block(shop, block, plan.mode, scratch.offset)
        start = _earliest_fit(shop, block, scratch, plan.mode)
        for operation in range(first, end):
            own, mode = shop.operations[operation], shop.modes[plan.mode[operation]]
            plan.start[operation] = start + scratch.offset[operation]
            finish = plan.start[operation] + mode.duration
            if mode.duration > 0:
                occupy(scratch.timetable, mode.machine, plan.start[operation], finish)
            for arc in range(own.first_successor, own.end_successor):
                later = shop.arcs[arc].operation
                scratch.ready[later] = max(scratch.ready[later], finish)
    return position


@subkernel
def _earliest_fit(shop: Shop, block: int, scratch: _Scratch, modes: Ints) -> int:
    """The earliest start of the shaped block at which every one of its operations fits."""
    first, end = shop.blocks[block].first, shop.blocks[block].end
    timetable, start = scratch.timetable, -NEVER
    for operation in range(first, end):
        start = max(start, scratch.ready[operation] - scratch.offset[operation])
    operation, fitting, misses = first, 0, 0
    while fitting < end - first:
        scratch.probes[0] += 1
        mode, wanted = shop.modes[modes[operation]], start + scratch.offset[operation]
        free = wanted
        if mode.duration > 0:
            free = next_free(timetable, mode.machine, wanted, mode.duration)
            free = next_fit(shop.calendar, mode.machine, free, mode.duration)
        if free == wanted:
            fitting += 1
            operation = operation + 1 if operation + 1 < end else first
            continue
        misses += 1
        last = timetable.end[mode.machine] - 1
        if misses % _PROBES_PER_LEAP == 0 and last >= timetable.first[mode.machine]:
            free = max(free, (free + timetable.busy[last].end) // 2)
        start += free - wanted
        fitting = 0
    return start


@subkernel
def _choose_modes(shop: Shop, block: int, price: Floats, scratch: _Scratch, modes: Ints) -> None:
    """Give each operation in turn the mode with the least finish time plus price."""
    first, end = shop.blocks[block].first, shop.blocks[block].end
    probe_limit = scratch.probes[0] + _PROBES_PER_CHOICE
    for varied in range(first, end):
        own = shop.operations[varied]
        if own.end_mode - own.first_mode == 1:
            continue
        best_mode, best_cost = modes[varied], np.inf
        for candidate in range(own.first_mode, own.end_mode):
            if scratch.probes[0] > probe_limit:
                break
            modes[varied] = candidate
            scratch.probes[0] += end - first
            shape_block(shop, block, modes, scratch.offset)
            if not is_workable(
                shop, block, modes, scratch.offset, scratch.heap, scratch.busy_until
            ):
                continue
            start, finish = _earliest_fit(shop, block, scratch, modes), -NEVER
            for operation in range(first, end):
                duration = shop.modes[modes[operation]].duration
                finish = max(finish, start + scratch.offset[operation] + duration)
            mode = shop.modes[candidate]
            cost = finish + price[mode.machine] * mode.duration
            if cost < best_cost:
                best_mode, best_cost = candidate, cost
        modes[varied] = best_mode
