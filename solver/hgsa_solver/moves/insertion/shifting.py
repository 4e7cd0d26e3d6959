"""Gives a segment the positions in its sequences that it would have at another time.

saw      A   B   c1           c1  A   B       c2 goes ahead of D, and drags
drill        D   E   c2   =>      c2  D   E   along c1, which it waits for
"""

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NONE, Record, inline, subkernel
from hgsa_solver.moves.insertion.edit import Edit, changed, rebooked, splice
from hgsa_solver.moves.insertion.joining import join_nearest, leave_load, precedes_a_mate
from hgsa_solver.moves.insertion.retiming import put, wake
from hgsa_solver.sequences.sequences import booking_in, holds_place, tie
from hgsa_solver.timing.arcs import start_to_start

# What a move drags along of its own product: nothing, what it would start beyond, or what it
# would overlap.
ALONE, CROSSED, OVERLAPPED = range(3)

_NEARBY = 256  # ranks in which to look for a place's work, before going back from its last


@subkernel
def shift(
    shop: Shop, edit: Edit, stack: Ints, operation: int, start: int, later: bool, drag: int
) -> bool:
    """Move the operation's segment so that it has this start, and goes behind equal starts if
    `later`. False if that would drag too much along."""
    slots, size, moves_left = edit.sequences.slots, 2, len(stack) // 2
    stack[0], stack[1] = operation, start
    while size:
        size -= 2
        slot, start = slots[stack[size]], stack[size + 1]
        if stack[size] != operation and (slot.start >= start if later else slot.start <= start):
            continue
        segment, origin = shop.segments[slot.segment], start - slot.offset
        for member in range(segment.first, segment.end):
            own, at = shop.operations[member], origin + slots[member].offset
            mode = shop.modes[slots[member].mode]
            _reorder(edit, member, at, later)
            if mode.recipe != NONE:
                join_nearest(shop, edit, member, at)
            first, end = own.first_predecessor, own.end_predecessor
            if later:
                first, end = own.first_successor, own.end_successor
            for arc in shop.arcs[first : first if drag == ALONE else end]:
                other = slots[arc.operation]
                pair = (mode, shop.modes[other.mode]) if later else (shop.modes[other.mode], mode)
                gap = 1 if drag == CROSSED else start_to_start(arc, pair[0], pair[1])
                in_the_way = other.start < at + gap if later else other.start > at - gap
                if in_the_way and other.segment != slot.segment:
                    if (moves_left := moves_left - 1) == 0:
                        return False
                    stack[size], stack[size + 1] = arc.operation, at + gap if later else at - gap
                    size += 2
        put(shop, edit, slot.segment, origin, True)
        wake(edit, segment.first, True)
    return True


@inline
def _reorder(edit: Edit, operation: int, start: int, later: bool) -> None:
    bookings, index = edit.sequences.bookings, operation
    while index != NONE:
        booking, index = bookings[index], bookings[index].further
        if booking.place != NONE:
            _unlink(edit, rebooked(edit, operation, booking.place))
            _link(edit, operation, booking, start + later)
            edit.sequences.slots[operation].start = start  # so that other members find it there


@inline
def _unlink(edit: Edit, booking: Record) -> None:
    if len(edit.tied):
        leave_load(edit, booking)
    splice(edit, booking, booking.next, booking.previous)
    if booking.next != NONE:
        wake(edit, booking.next, True)


@inline
def _link(edit: Edit, operation: int, booking: Record, moment: int) -> None:
    """Put it behind all that start before the moment, looking from the neighbours that it names."""
    slots, bookings = edit.sequences.slots, edit.sequences.bookings
    place, previous, following = booking.place, booking.previous, booking.next
    while previous != NONE and slots[previous].start >= moment:
        previous, following = booking_in(bookings, previous, place).previous, previous
        edit.state.work += 1
    while following != NONE and slots[following].start < moment:
        previous, following = following, booking_in(bookings, following, place).next
        edit.state.work += 1
    booking.previous, booking.next = previous, following
    while len(edit.tied) and precedes_a_mate(bookings, booking):  # never into the midst of a load
        booking.previous, booking.next = booking.next, bookings[booking.next].next
    splice(edit, booking, operation, operation)
    if booking.next != NONE:
        wake(edit, booking.next, True)


@inline
def mode_on(shop: Shop, operation: int, machine: int) -> int:
    for mode in range(shop.operations[operation].first_mode, shop.operations[operation].end_mode):
        if shop.modes[mode].machine == machine and shop.modes[mode].duration > 0:
            return mode
    return NONE


@subkernel
def reassign(shop: Shop, edit: Edit, operation: int, mode: int, place: int, moment: int) -> None:
    """Give it another mode or place, ahead of what starts there from the moment on."""
    slots, bookings = edit.sequences.slots, edit.sequences.bookings
    slot, booking = slots[operation], rebooked(edit, operation, bookings[operation].place)
    rebook(edit, operation, booking, place, moment)
    slot.mode, slot.duration = mode, shop.modes[mode].duration
    if shop.modes[mode].recipe != NONE:
        join_nearest(shop, edit, operation, moment)
    segment = shop.segments[slot.segment]
    for member in range(segment.first + 1, segment.end):
        changed(edit, member)
        tie(shop, slots, member)
    put(shop, edit, slot.segment, slots[segment.first].start, True)
    wake(edit, operation, True)


@subkernel
def rebook(edit: Edit, operation: int, booking: Record, place: int, moment: int) -> None:
    """Move a booking that may be written to. The place may be NONE."""
    if booking.place != NONE:
        _unlink(edit, booking)
    booking.place = booking.previous = booking.next = NONE
    if place != NONE:
        booking.previous = work_near(edit, place, edit.sequences.slots[operation].rank)
        booking.place = place
        if booking.previous != NONE:
            booking.next = booking_in(edit.sequences.bookings, booking.previous, place).next
        _link(edit, operation, booking, moment)


@inline
def work_near(edit: Edit, place: int, rank: int) -> int:
    sequences = edit.sequences
    for near in range(rank, min(rank + _NEARBY, len(sequences.slots))):
        if holds_place(sequences.bookings, sequences.by_start[near], place):
            edit.state.work += (near - rank) // 4
            return int(sequences.by_start[near])
    edit.state.work += _NEARBY // 4
    return int(sequences.last_in_place[place])
