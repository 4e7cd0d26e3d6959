"""What stands in a segment's way. Every rule becomes a span of starts that it forbids."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import (
    NEVER,
    NONE,
    Record,
    Records,
    inline,
    new_record,
    record,
    subkernel,
)
from hgsa_solver.moves.makespan.min_conflicts.draft import Draft, first_from, needs_a_place
from hgsa_solver.timing.arcs import is_limited, may_end, may_start, must_end, must_start
from hgsa_solver.timing.calendar import following_stop, stop_after
from hgsa_solver.timing.changeovers import longest_changeover
from hgsa_solver.timing.modes import clear_by, ready_for, start_to_end_by

_MOST_OBSTACLES = 4096
_STOP_WEIGHT = 3.0  # a stop cannot give way

_OBSTACLE = record(
    before="i8",  # the segment is clear of it if it starts here or sooner
    after="i8",  # or here or later
    depth="i8",  # the most that the overlap counts for
    weight="f4",
    rule="u4",  # a hash of the two that are in each other's way
    other="i8",  # the operation that could move instead, or NONE
)
_SCOPE = record(
    low="i8",  # the starts that are looked at
    high="i8",
    obstacles="i8",  # how many there are
    groups="i8",
    weight="f8",  # of those that are being added
    horizon="i8",
    changeover="i8",  # none takes longer
    work="i8",
)


class Obstacles(NamedTuple):
    """They come in groups, each sorted by `before`. The first is of the waits, in no order.

    Those between the members of one segment are left out, as no start can change them.
    """

    scope: Record
    found: Records
    group_ends: Ints
    ends: Records  # a heap of the last bookings to end, one for each place


def new_obstacles(shop: Shop) -> Obstacles:
    scope = new_record(_SCOPE, changeover=longest_changeover(shop.pairs, shop.modes))
    groups = 2 * int((shop.segments["end"] - shop.segments["first"]).max()) + 1
    ends = new_heap(int(shop.machines["capacity"].max()) + 1)
    found = np.zeros(_MOST_OBSTACLES + 1, _OBSTACLE)
    return Obstacles(scope, found, np.zeros(groups, np.int64), ends)


@inline
def cost_of(obstacle: Record, start: int, toll: float) -> float:
    """The toll makes one large overlap cheaper than several small ones."""
    overlap = min(start - obstacle.before, obstacle.after - start, obstacle.depth)
    return float(obstacle.weight * (overlap + toll) * (overlap > 0))


@inline
def is_full(obstacles: Obstacles) -> bool:
    return bool(obstacles.scope.obstacles == _MOST_OBSTACLES)


@inline
def _add(
    obstacles: Obstacles, before: int, after: int, depth: int, own: int, rival: int, other: int
) -> None:
    scope = obstacles.scope
    scope.work += 8
    if before < scope.high and after > scope.low and not is_full(obstacles):
        obstacle = obstacles.found[scope.obstacles]
        obstacle.before, obstacle.after, obstacle.depth = before, after, depth
        obstacle.rule = (min(own, rival) * 0x9E3779B1 + max(own, rival) * 0x85EBCA77) >> 8
        obstacle.other, obstacle.weight = other, scope.weight
        scope.obstacles += 1


@inline
def _close_group(obstacles: Obstacles) -> None:
    scope = obstacles.scope
    if scope.groups == 0 or obstacles.group_ends[scope.groups - 1] < scope.obstacles:
        obstacles.group_ends[scope.groups] = scope.obstacles
        scope.groups += 1


@inline
def list_conflicts(shop: Shop, draft: Draft, obstacles: Obstacles, segment: int) -> int:
    """List only the obstacles that it overlaps where it is, and return how many."""
    obstacles.scope.low = obstacles.scope.high = draft.slots[shop.segments[segment].first].start
    list_waits(shop, draft, obstacles, segment)
    list_machines(shop, draft, obstacles, segment)
    return int(obstacles.scope.obstacles)


@subkernel
def list_waits(shop: Shop, draft: Draft, obstacles: Obstacles, segment: int) -> None:
    """Begin the list with the waits to and from other segments, and with the horizon."""
    slots, scope = draft.slots, obstacles.scope
    scope.obstacles, scope.groups, scope.weight = 0, 0, 1.0
    for operation in range(shop.segments[segment].first, shop.segments[segment].end):
        own, slot = shop.operations[operation], slots[operation]
        scope.work += 8
        mode = shop.modes[slot.mode]
        for index in range(own.first_predecessor, own.end_predecessor):
            arc = shop.arcs[index]
            other, ended = arc.operation, slots[arc.operation].end - slot.offset
            if slots[other].segment != segment:
                _add(obstacles, -NEVER, may_start(arc, ended), NEVER, operation, other, other)
                if is_limited(arc):
                    _add(obstacles, must_start(arc, ended), NEVER, NEVER, ~operation, ~other, other)
        for index in range(own.first_successor, own.end_successor):
            arc = shop.arcs[index]
            other, starts = arc.operation, slots[arc.operation].start
            if slots[other].segment != segment:
                latest = start_to_end_by(shop.stops, mode, must_end(arc, starts)) - slot.offset
                _add(obstacles, latest, NEVER, NEVER, operation, other, other)
                if is_limited(arc):
                    earliest = may_end(arc, starts) - slot.duration - slot.offset
                    _add(obstacles, -NEVER, earliest, NEVER, ~operation, ~other, other)
        if own.completes:
            latest = start_to_end_by(shop.stops, mode, scope.horizon) - slot.offset
            _add(obstacles, latest, NEVER, NEVER, operation, operation, NONE)
    _close_group(obstacles)


@subkernel
def list_machines(shop: Shop, draft: Draft, obstacles: Obstacles, segment: int) -> None:
    """Go on with the other work on its members' machines, and with their stops."""
    for operation in range(shop.segments[segment].first, shop.segments[segment].end):
        mode = shop.modes[draft.slots[operation].mode]
        if needs_a_place(shop, mode):
            obstacles.scope.weight = draft.rows[mode.machine].scarcity
            if shop.machines[mode.machine].capacity == 1:
                _list_bookings(shop, draft, obstacles, operation, mode)
            else:
                _list_full_spans(shop, draft, obstacles, operation, mode)
            _close_group(obstacles)
        if mode.calendar != NONE:
            obstacles.scope.weight = _STOP_WEIGHT
            _list_stops(shop, obstacles, operation, draft.slots[operation].offset, mode)
            _close_group(obstacles)


@inline
def _list_bookings(
    shop: Shop, draft: Draft, obstacles: Obstacles, operation: int, mode: Record
) -> None:
    slot, row, scope = draft.slots[operation], draft.rows[mode.machine], obstacles.scope
    stops, pairs, offset, first = shop.stops, shop.pairs, slot.offset, scope.obstacles
    margin, plain = scope.changeover * mode.changes_over, not (mode.changes_over or mode.pauses)
    for rank in range(first_from(draft, row, scope.low + offset - row.longest - margin), row.end):
        booking = draft.bookings[rank]
        before, after = booking.start - slot.duration, booking.end
        if not plain:
            rival = shop.modes[booking.mode]
            end_by = clear_by(stops, pairs, mode, rival, booking.start)
            before = start_to_end_by(stops, mode, end_by)
            after = ready_for(stops, pairs, rival, booking.end, mode)
        if before - offset - margin >= scope.high:
            break
        if booking.segment != slot.segment:
            depth, other = min(slot.duration, booking.end - booking.start), booking.operation
            _add(obstacles, before - offset, after - offset, depth, operation, other, other)
    if mode.changes_over:  # a long changeover reaches back beyond earlier work
        _sort(obstacles.found, first, scope.obstacles)


@inline
def _sort(found: Records, first: int, end: int) -> None:
    """By insertion, with the place at `end` as the spare one."""
    for index in range(first + 1, end):
        hole, found[end] = index, found[index]
        while hole > first and found[hole - 1].before > found[end].before:
            found[hole] = found[hole - 1]
            hole -= 1
        found[hole] = found[end]


@inline
def _list_full_spans(
    shop: Shop, draft: Draft, obstacles: Obstacles, operation: int, mode: Record
) -> None:
    """A machine with several places is in the way only while all of them are taken.

    With two places, and bookings at 0-6, 2-9 and 7-12, it is full in 2-6 and in 7-9.
    """
    slot, row, scope = draft.slots[operation], draft.rows[mode.machine], obstacles.scope
    ends, size, places, full_until = obstacles.ends, 0, shop.machines[mode.machine].capacity, -NEVER
    for rank in range(first_from(draft, row, scope.low + slot.offset - row.longest), row.end):
        booking = draft.bookings[rank]
        before = start_to_end_by(shop.stops, mode, booking.start) - slot.offset
        if before >= scope.high:
            break
        scope.work += 4
        if booking.segment == slot.segment or booking.end <= scope.low + slot.offset:
            continue
        size = push(ends, size, booking.end, rank)
        if size > places:
            size = pop(ends, size)
        if size == places and ends[0].key > max(booking.start, full_until):
            full_until, other = ends[0].key, booking.operation
            depth = min(slot.duration, full_until - booking.start)
            _add(obstacles, before, full_until - slot.offset, depth, operation, other, other)


@inline
def _list_stops(
    shop: Shop, obstacles: Obstacles, operation: int, offset: int, mode: Record
) -> None:
    scope, length = obstacles.scope, 1 if mode.pauses else mode.duration
    index, later = stop_after(shop.stops, mode.calendar, scope.low + offset)
    while not is_full(obstacles) and shop.stops[index].start + later - length - offset < scope.high:
        start, end = shop.stops[index].start + later, shop.stops[index].end + later
        before, depth = start - length - offset, min(mode.duration, end - start)
        _add(obstacles, before, end - offset, depth, operation, len(shop.operations) + index, NONE)
        index, later = following_stop(shop.stops, mode.calendar, index, later)
