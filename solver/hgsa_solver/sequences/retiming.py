"""The earliest and the latest times that a schedule's sequences allow."""

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import for_staffing
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline, kernel, outline, signed
from hgsa_solver.sequences.loads import changed_over, cleared_by, mate_in_load
from hgsa_solver.sequences.sequences import (
    Sequences,
    booking_in,
    keeps_start_order,
    latest_for,
    lets_go,
    save,
    sequences_of,
)
from hgsa_solver.timing.arcs import (
    is_limited,
    latest_in_batches,
    may_end,
    may_follow,
    must_end,
    must_start,
)
from hgsa_solver.timing.batches import start_for_handovers
from hgsa_solver.timing.modes import (
    FOR_SETUP,
    ON_MACHINE,
    earliest_start,
    end_of,
    latest_start,
    start_to_end_by,
)

_UNSEEN, _QUEUED, _SETTLED = range(3)

# Delays that go round a cycle never settle, so each operation is allowed only so many visits.
_VISITS = 64
_SPARE_VISITS = 20_000  # for a small shop whose blocks must pass many stops


def left_justified(shop: Shop, plan: Plan) -> Plan | None:
    """The plan's sequences with everything as early as it can be, if that can be found."""
    if shop.traits["has_bulk"]:
        return None
    shop, justified = for_staffing(shop), plan.copy()
    return justified if start_early(shop, sequences_of(shop, plan), justified) else None


@kernel
def start_early(shop: Shop, sequences: Sequences, plan: Plan) -> bool:
    """Start all as early as the sequences allow, and save that. False if they cannot hold."""
    slots, times = sequences.slots, sequences.times
    for segment in range(len(times)):
        times[segment].bound, times[segment].state = -NEVER, _UNSEEN
    for operation in range(len(slots)):
        own, slot = times[slots[operation].segment], slots[operation]
        own.bound = max(
            own.bound, released_at(shop, shop.operations[operation], slot) - slot.offset
        )
    if not _settle(shop, sequences, False, 0):
        return False
    for operation in range(len(slots) if shop.traits.has_deadlines else 0):
        if slots[operation].start > shop.operations[operation].deadline:
            return False
    save(sequences, plan)
    return True


@inline
def released_at(shop: Shop, own: Record, slot: Record) -> int:
    """Its release, and the batches that it gets from fixed and started work."""
    if own.end_handover == own.first_handover:
        return int(own.release)
    mode, handovers = shop.modes[slot.mode], shop.handovers[own.first_handover : own.end_handover]
    return int(max(own.release, start_for_handovers(shop.stops, handovers, mode, mode.pauses)))


@kernel
def find_latest(shop: Shop, sequences: Sequences, makespan: int, end_by: Ints, low: int) -> None:
    """Note how late each segment from rank `low` on can start, if all must end by `makespan` and,
    under a sum, each product by its `end_by`."""
    slots, times = sequences.slots, sequences.times
    for segment in range(len(times)):
        times[segment].bound, times[segment].state = -NEVER, _UNSEEN
    for operation in range(len(slots)):
        own, slot = shop.operations[operation], slots[operation]
        latest = latest_for(own, slot)
        if own.completes:
            end = makespan if shop.traits.by_makespan else min(makespan, end_by[own.product])
            latest = min(latest, start_to_end_by(shop.stops, shop.modes[slot.mode], end))
        times[slot.segment].bound = max(times[slot.segment].bound, slot.offset - latest)
    settled = _settle(shop, sequences, True, low)
    for segment in range(len(times)):
        as_it_is = slots[shop.segments[segment].first].start
        times[segment].latest = -times[segment].bound if settled else as_it_is


@inline
def _settle(shop: Shop, sequences: Sequences, backward: bool, low: int) -> bool:
    """Raise each segment's `bound` until every arc holds. Backward, it is minus the start.

    Segments are visited in order of time. Two can each precede the other on some machine, and a
    longest wait points back, so a segment that is delayed after its visit is queued for another.
    If B must follow A within 1 and its machine holds it until 9, then A, which was settled to end
    at 4, is queued to end at 8, and so is whatever that delays.
    """
    slots, times, queue = sequences.slots, sequences.times, sequences.queue
    has_calendars = shop.traits.has_calendars
    visits_left = _VISITS * len(slots) + (_SPARE_VISITS if has_calendars else 0)
    for step in range(len(slots) - low):
        segment = slots[sequences.by_start[len(slots) - 1 - step if backward else step]].segment
        if times[segment].state != _UNSEEN:
            continue
        front = back = 0
        while True:
            first, end = shop.segments[segment].first, shop.segments[segment].end
            visits_left -= end - first
            if has_calendars:
                start = -times[segment].bound if backward else times[segment].bound
                start, visits_left = fit_segment(
                    shop, sequences, segment, start, backward, visits_left
                )
                times[segment].bound = -start if backward else start
            if visits_left < 0:
                return False
            times[segment].state = _SETTLED
            for operation in range(first, end):
                if backward:
                    back = _hasten_earlier(shop, sequences, operation, -times[segment].bound, back)
                else:
                    back = _delay_later(shop, sequences, operation, times[segment].bound, back)
            if front == back:
                break
            segment = queue[front]
            front = front + 1 if front + 1 < len(queue) else 0
    return True


@inline
def _delay_later(shop: Shop, sequences: Sequences, operation: int, origin: int, back: int) -> int:
    slots, bookings, modes, traits = sequences.slots, sequences.bookings, shop.modes, shop.traits
    slot, own = slots[operation], shop.operations[operation]
    start = origin + slot.offset
    end = start + slot.duration
    if traits.has_calendars:
        end = end_of(shop.stops, modes[slot.mode], start)
    slot.start, slot.end = start, end
    index = operation
    while index != NONE:
        booking, index = bookings[index], bookings[index].further
        if booking.next != NONE:
            later, ready = slots[booking.next], end
            if booking.hold != ON_MACHINE:
                ready = lets_go(shop, slot, booking)
            elif traits.has_loads and bookings[booking.next].joins:
                ready = start
            elif traits.has_changeovers:
                ready = changed_over(shop, slots, bookings, operation, booking.next)
            back = _push(sequences, later, ready - later.offset, back)
    for index in range(own.first_successor, own.end_successor):
        arc, later = shop.arcs[index], slots[shop.arcs[index].operation]
        ready = may_follow(shop.stops, arc, modes[slot.mode], start, end, modes[later.mode])
        back = _push(sequences, later, ready - later.offset, back)
    if traits.has_loads and modes[slot.mode].recipe != NONE:
        back = _keep_load(sequences, operation, start, False, back)
    for index in range(own.first_predecessor, own.end_predecessor if traits.stretches else 0):
        arc, earlier = shop.arcs[index], slots[shop.arcs[index].operation]
        if is_limited(arc):
            earliest = may_end(arc, start) - earlier.duration
            back = _push(sequences, earlier, earliest - earlier.offset, back)
    if keeps_start_order(shop) and slot.follower != NONE:
        back = _push(sequences, slots[slot.follower], start - slots[slot.follower].offset, back)
    return back


@outline
def _keep_load(sequences: Sequences, operation: int, start: int, backward: bool, back: int) -> int:
    """Hand a member's start to those beside it in its load. The first to be visited looks ahead at
    all the others, or a large load would be gone through again for each of them."""
    slots, bookings, sign = sequences.slots, sequences.bookings, -1 if backward else 1
    bound, behind = sign * start, mate_in_load(bookings, operation, backward)
    ahead = member = mate_in_load(bookings, operation, not backward)
    while behind == NONE and member != NONE:
        theirs = sequences.times[slots[member].segment].bound + sign * slots[member].offset
        bound, member = max(bound, theirs), mate_in_load(bookings, member, not backward)
    for other in (behind, signed(operation), ahead):
        if other != NONE:
            back = _push(sequences, slots[other], bound - sign * slots[other].offset, back)
    return back


@inline
def _hasten_earlier(
    shop: Shop, sequences: Sequences, operation: int, origin: int, back: int
) -> int:
    slots, bookings, modes, traits = sequences.slots, sequences.bookings, shop.modes, shop.traits
    slot, own = slots[operation], shop.operations[operation]
    start = origin + slot.offset
    index = operation
    while index != NONE:
        booking, index = bookings[index], bookings[index].further
        if booking.previous != NONE and not booking.joins:
            earlier, end = slots[booking.previous], start
            if booking.hold != ON_MACHINE:
                if booking_in(bookings, booking.previous, booking.place).hold == FOR_SETUP:
                    latest = start - modes[earlier.mode].setup
                    back = _push(sequences, earlier, earlier.offset - latest, back)
                    continue
            elif traits.has_changeovers:
                end = cleared_by(shop, slots, bookings, operation, start)
            back = _end_by(shop, sequences, earlier, end, back)
    for index in range(own.first_predecessor, own.end_predecessor):
        arc, earlier = shop.arcs[index], slots[shop.arcs[index].operation]
        if arc.batches > 1:
            latest = latest_in_batches(
                shop.stops, arc, modes[earlier.mode], modes[slot.mode], start
            )
            back = _push(sequences, earlier, earlier.offset - latest, back)
        else:
            back = _end_by(shop, sequences, earlier, must_end(arc, start), back)
    if traits.has_loads and modes[slot.mode].recipe != NONE:
        back = _keep_load(sequences, operation, start, True, back)
    for index in range(own.first_successor, own.end_successor if traits.stretches else 0):
        arc, later = shop.arcs[index], slots[shop.arcs[index].operation]
        if is_limited(arc):
            latest = must_start(arc, start + slot.duration)
            back = _push(sequences, later, later.offset - latest, back)
    if keeps_start_order(shop) and slot.leader != NONE:
        back = _push(sequences, slots[slot.leader], slots[slot.leader].offset - start, back)
    return back


@inline
def _end_by(shop: Shop, sequences: Sequences, slot: Record, end: int, back: int) -> int:
    start = end - slot.duration
    if shop.traits.has_calendars:
        start = start_to_end_by(shop.stops, shop.modes[slot.mode], end)
    return _push(sequences, slot, slot.offset - start, back)


@inline
def _push(sequences: Sequences, slot: Record, bound: int, back: int) -> int:
    """Raise the bound of an operation's segment. Return the queue's new end."""
    own = sequences.times[slot.segment]
    if own.state == _SETTLED and bound > own.bound:
        own.state = _QUEUED
        sequences.queue[back] = slot.segment
        back = back + 1 if back + 1 < len(sequences.queue) else 0
    own.bound = max(own.bound, bound)
    return back


@inline
def fit_segment(
    shop: Shop, sequences: Sequences, segment: int, start: int, backward: bool, visits: int
) -> tuple[int, int]:
    """The nearest start at which all of it is in working time, and the visits that are left."""
    first, end = shop.segments[segment].first, shop.segments[segment].end
    operation, fitting = first, 0
    while fitting < end - first and visits >= 0:
        visits -= 1
        slot = sequences.slots[operation]
        mode, wanted = shop.modes[slot.mode], start + slot.offset
        if backward:
            fitted = latest_start(shop.stops, mode, wanted)
        else:
            fitted = earliest_start(shop.stops, mode, wanted)
        fitting = fitting + 1 if fitted == wanted else 1
        start += fitted - wanted
        operation = operation + 1 if operation + 1 < end else first
    return start, visits
