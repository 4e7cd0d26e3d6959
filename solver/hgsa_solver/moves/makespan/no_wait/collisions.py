"""For every two blocks, the differences between their starts at which they collide."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.rules import Rule
from hgsa_solver.arrays.shop import Plan, Shop, block_starts
from hgsa_solver.kernels.jit import NEVER, Records, inline, kernel, record
from hgsa_solver.kernels.pool import Job
from hgsa_solver.preparation import Model
from hgsa_solver.timing.changeovers import changeover

TABLE_RULES = frozenset({Rule.ZERO_WAITS, Rule.STOPS, Rule.CHANGEOVERS})

_LONG_BLOCK = 4  # operations, on average
_MOST_BLOCKS = 1_000
_MOST_BLOCKS_TO_REDO = 150  # a larger table takes too long to follow changes of machine
_MOST_PAIRS = 40_000_000  # of operations that share a machine
_MOST_INTERVALS = 4_000_000
_MOST_OPERATIONS_IN_A_BLOCK = 200
_MOST_INTERVALS_OF_A_PAIR = 64
_WORK_PER_CALL = 400_000

_INTERVAL = record(start="i8", end="i8")
_SHAPE = record(release="i8", length="i8")


class Collisions(NamedTuple):
    """With `pair = later * blocks + placed`, `later` may not start that long after `placed` in
    any of `forbidden[first[pair] : first[pair + 1]]`. The last of these starts at NEVER."""

    first: Ints
    forbidden: Records
    shapes: Records  # of each block
    offset: Ints  # of each operation from the start of its block
    mode: Ints  # the modes for which all this holds


def suits_a_table(model: Model) -> bool:
    """A table holds long blocks that meet only on machines."""
    sizes = model.shop.blocks["end"] - model.shop.blocks["first"]
    if not 3 <= len(sizes) <= _MOST_BLOCKS:
        return False
    long_blocks = sizes.mean() >= _LONG_BLOCK and sizes.max() <= _MOST_OPERATIONS_IN_A_BLOCK
    return long_blocks and not len(model.dsm.arcs)


def is_timeless(shop: Shop) -> bool:
    """Whether only the differences between starts matter, as the table has it."""
    release = shop.operations["release"]
    return bool(release.min() == release.max() and not shop.traits["has_calendars"])


def is_stale(shop: Shop, mode: Ints, plan: Plan) -> bool:
    """Whether a table for these modes is worth making again for the plan's."""
    return len(shop.blocks) <= _MOST_BLOCKS_TO_REDO and not np.array_equal(mode, plan.mode)


def tabulate(shop: Shop, plan: Plan) -> Job[Collisions | None]:
    """The table for the plan's modes, unless it turns out too large."""
    machine = shop.modes["machine"][plan.mode]
    if (pairs := int((np.bincount(machine) ** 2).sum())) > _MOST_PAIRS:
        return None
    count, first_operation = len(shop.blocks), shop.blocks["first"]
    origin = block_starts(shop, plan)[shop.operations["block"]]
    offset = plan.start - origin
    shapes = np.zeros(count, _SHAPE)
    shapes["release"] = np.maximum.reduceat(shop.operations["release"] - offset, first_operation)
    shapes["length"] = np.maximum.reduceat(plan.end - origin, first_operation)
    by_machine = np.lexsort((machine, shop.operations["block"]))
    forbidden = np.empty(min(pairs + count**2 + 1, _MOST_INTERVALS), _INTERVAL)
    first = np.zeros(count**2 + 1, np.int64)
    table = Collisions(first, forbidden, shapes, offset, plan.mode.copy())
    pair = 0
    while 0 <= (pair := _tabulate(shop, by_machine, table, pair)) < count**2:
        yield
    return table if pair >= 0 else None


@kernel
def _tabulate(shop: Shop, by_machine: Ints, table: Collisions, pair: int) -> int:
    """Fill in pairs for a few milliseconds. Return the next one, or -1 if the table is full."""
    count, work = len(shop.blocks), 0
    while pair < count * count and work < _WORK_PER_CALL:
        later, placed = divmod(pair, count)
        low = high = table.first[pair]
        if later != placed:
            high = _add_overlaps(shop, by_machine, table, later, placed, low)
        high = _forbid(table.forbidden, low, high, NEVER, 2 * NEVER)
        if high == len(table.forbidden):
            return -1
        pair += 1
        table.first[pair] = high
        own, other = shop.blocks[later], shop.blocks[placed]
        work += 8 + (own.end - own.first) * (other.end - other.first) * (high - low) // 8
    return pair


@inline
def _add_overlaps(
    shop: Shop, by_machine: Ints, table: Collisions, later: int, placed: int, low: int
) -> int:
    high, cursor, end = low, shop.blocks[placed].first, shop.blocks[placed].end
    for own in by_machine[shop.blocks[later].first : shop.blocks[later].end]:
        mode = shop.modes[table.mode[own]]
        for index in range(cursor, end):
            rival = shop.modes[table.mode[by_machine[index]]]
            if rival.machine > mode.machine:
                break
            if rival.machine < mode.machine:
                cursor = index + 1
            elif mode.duration > 0 and rival.duration > 0:
                level = table.offset[by_machine[index]] - table.offset[own]
                start = level - mode.duration - changeover(shop.pairs, mode, rival) + 1
                clear = level + rival.duration + changeover(shop.pairs, rival, mode)
                high = _forbid(table.forbidden, low, high, start, clear)
    return high


@inline
def _forbid(intervals: Records, low: int, high: int, start: int, end: int) -> int:
    """Merge [start, end) into the sorted `intervals[low:high]`, and return the new `high`.

    When there is no room, that is the length of `intervals`.
    """
    if high == len(intervals) or high - low == _MOST_INTERVALS_OF_A_PAIR:
        return len(intervals)
    kept = low
    for index in range(low, high):
        if intervals[index].start <= end and start <= intervals[index].end:
            start, end = min(start, intervals[index].start), max(end, intervals[index].end)
        else:
            intervals[kept] = intervals[index]
            kept += 1
    hole = kept
    while hole > low and intervals[hole - 1].start > start:
        intervals[hole] = intervals[hole - 1]
        hole -= 1
    intervals[hole].start, intervals[hole].end = start, end
    return kept + 1
