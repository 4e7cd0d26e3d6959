"""Anneals the order in which whole blocks are laid down, each as early as it collides with none.

A block starts at most `reach` before the one ahead of it in the sequence. A long reach fills
gaps. A short one can hold a block back, which the shortest no-wait schedules often need.
"""

from typing import NamedTuple

from hgsa_solver.annealing.metropolis import allowance
from hgsa_solver.annealing.whole_blocks.collisions import Collisions
from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.jit import NEVER, Records, inline, kernel, record, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.model.shop import Shop
from hgsa_solver.timing.modes import earliest_start

ENTRY = record(block="i8", start="i8", makespan="i8")  # the makespan of the entries up to this one

_SWAPS, _STRETCHES = 0.3, 0.2  # shares of the trials; the rest move one block


class Sequences(NamedTuple):
    current: Records
    trial: Records
    best: Records
    cursor: Ints


@kernel
def lay_down(shop: Shop, table: Collisions, sequences: Sequences, reach: int) -> None:
    """Time the current sequence, which must respect precedence, and copy it to the others."""
    current, trial, best, cursor = sequences
    _time(shop, table, current, 0, NEVER >> 1, reach, cursor)
    _copy(current, trial, 0)
    _copy(current, best, 0)


@kernel
def anneal_sequence(
    shop: Shop,
    table: Collisions,
    sequences: Sequences,
    reach: int,
    temperature: float,
    work_limit: int,
    stream: Stream,
) -> int:
    """Return the work done."""
    current, trial, best, cursor = sequences
    count, work = len(current), 0
    while work < work_limit:
        low = _rearrange(current, trial, stream)
        limit = current[count - 1].makespan + allowance(temperature, stream)
        fits, effort = _time(shop, table, trial, low, limit, reach, cursor)
        work += effort + count
        if not fits:
            _copy(current, trial, low)
            continue
        _copy(trial, current, low)
        if current[count - 1].makespan < best[count - 1].makespan:
            _copy(current, best, 0)
    return work


@inline
def _rearrange(current: Records, trial: Records, stream: Stream) -> int:
    """Swap two blocks, or move one or a stretch. Return the first position that changed."""
    source, target = below(stream, len(current)), below(stream, len(current) - 1)
    target += target >= source
    low, high, draw = min(source, target), max(source, target), uniform(stream)
    if draw < _SWAPS:
        trial[source].block, trial[target].block = current[target].block, current[source].block
        return low
    size = 1 + below(stream, high - low) if draw < _SWAPS + _STRETCHES else 1
    span = high - low + 1
    shift = size if source < target else span - size
    for index in range(low, high + 1):
        origin = index + shift
        trial[index].block = current[origin if origin <= high else origin - span].block
    return low


@inline
def _copy(source: Records, target: Records, low: int) -> None:
    for index in range(low, len(source)):
        target[index] = source[index]


@subkernel
def _time(
    shop: Shop, table: Collisions, entries: Records, low: int, limit: int, reach: int, cursor: Ints
) -> tuple[bool, int]:
    """Time the entries from `low` on. Return whether all end by `limit`, and the work done."""
    count, forbidden, work = len(entries), table.forbidden, 0
    unbounded = table.has_precedences or shop.traits.has_changeovers
    for position in range(low, count):
        block, oldest, makespan = entries[position].block, position, -NEVER
        start, latest = table.shapes[block].release, limit - table.shapes[block].length
        if position:
            start = max(start, entries[position - 1].start - reach)
            makespan = entries[position - 1].makespan
        while oldest > 0 and (unbounded or entries[oldest - 1].makespan > start):
            oldest -= 1
            cursor[oldest] = table.first[block * count + entries[oldest].block]
        tried = start - 1
        while start != tried:
            tried = start
            for earlier in range(oldest, position):
                index, origin = cursor[earlier], entries[earlier].start
                while start <= latest and forbidden[index].start <= start - origin:
                    start = max(start, origin + forbidden[index].end)
                    index += 1
                cursor[earlier] = index
            work += position - oldest + 1
            if start > latest:
                return False, work
            if shop.traits.has_calendars:
                start = _avoid_stops(shop, table, block, start)
        entries[position].start = start
        entries[position].makespan = max(makespan, start + table.shapes[block].length)
    return True, work


@inline
def _avoid_stops(shop: Shop, table: Collisions, block: int, start: int) -> int:
    for operation in range(shop.blocks[block].first, shop.blocks[block].end):
        mode, offset = shop.modes[table.mode[operation]], table.offset[operation]
        start = earliest_start(shop.stops, mode, start + offset) - offset
    return start
