"""Takes a lot to another time or furnace, with what is tied to it, such as its quench."""

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NONE, Record, inline, signed, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.insertion.edit import Edit, rebooked
from hgsa_solver.moves.insertion.shifting import (
    ALONE,
    CROSSED,
    OVERLAPPED,
    mode_on,
    reassign,
    rebook,
    shift,
)
from hgsa_solver.moves.insertion.staffing import carry_crew, draw_unit, hand_over
from hgsa_solver.sequences.loads import shares_load
from hgsa_solver.sequences.sequences import booking_in, lets_go

_GOES_ALONE, _DRAGS_LITTLE = 0.1, 0.45  # shares of the moves
_LARGEST_BLOCK = 16  # that goes along whole
_MOST_TRIES = 12  # for a free place, or someone who is free


@subkernel
def carry(
    shop: Shop,
    edit: Edit,
    stack: Ints,
    operation: int,
    machine: int,
    start: int,
    behind: bool,
    joins: bool,
    stream: Stream,
) -> bool:
    """It `joins` a load with that start if it can, or else goes ahead of it or `behind` it."""
    slots, operations, state = edit.sequences.slots, shop.operations, edit.state
    slot, own, usual = slots[operation], operations[operation], state.joins_within
    delay, draw, mode = start - slot.start, uniform(stream), signed(slot.mode)
    drag = ALONE if draw < _GOES_ALONE else CROSSED if draw > 1 - _DRAGS_LITTLE else OVERLAPPED
    if shop.modes[mode].machine != machine:
        mode = mode_on(shop, operation, machine)
        if mode == NONE or (
            shop.traits.has_needs and not carry_crew(shop, edit, operation, mode, start, stream)
        ):
            return False
        reassign(shop, edit, operation, mode, signed(shop.machines[machine].first_place), start)
    block, later = shop.blocks[own.block], delay > 0 or (delay == 0 and behind)
    size = block.end - block.first
    # Those that it would drag go first, so that none is moved twice.
    for step in range(size if delay and size <= _LARGEST_BLOCK else 0):
        member = signed(operations[block.end - 1 - step if later else block.first + step].in_turn)
        if operations[member].anchor == NONE and slots[member].segment != slot.segment:  # noqa: SIM102
            if not shift(shop, edit, stack, member, slots[member].start + delay, later, drag):
                return False
    state.joins_within = 0.0 if joins else -1.0
    is_moved = shift(shop, edit, stack, operation, start, later, drag)
    state.joins_within = usual
    if is_moved and shares_load(edit.sequences.bookings, operation):
        for member in range(shop.segments[slot.segment].first, shop.segments[slot.segment].end):
            is_moved = is_moved and _make_room(shop, edit, member, stream)
    return is_moved


@inline
def _make_room(shop: Shop, edit: Edit, operation: int, stream: Stream) -> bool:
    """Lots of one load run together, so each needs a tank and people of its own."""
    slot, bookings, index = edit.sequences.slots[operation], edit.sequences.bookings, operation
    mode = shop.modes[slot.mode]
    machine = shop.machines[mode.machine]
    while index != NONE:
        booking, index = bookings[index], bookings[index].further
        first = below(stream, machine.capacity)
        for step in range(min(machine.capacity, _MOST_TRIES) if booking.need == NONE else 3):
            if booking.place == NONE or not _clashes(shop, edit, slot, booking):
                break
            if booking.need != NONE:
                need = shop.needs[mode.first_need + booking.need]
                resource = shop.candidates[need.first + below(stream, need.end - need.first)]
                unit, number = draw_unit(shop, resource, stream), booking.need
                if not hand_over(shop, edit, operation, signed(number), resource, unit, slot.start):
                    return False
            elif machine.capacity > 1:
                place = machine.first_place + (first + step) % machine.capacity
                rebook(edit, operation, rebooked(edit, operation, booking.place), place, slot.start)
    return True


@inline
def _clashes(shop: Shop, edit: Edit, slot: Record, booking: Record) -> bool:
    slots, previous = edit.sequences.slots, booking.previous
    if booking.next != NONE and slots[booking.next].start < lets_go(shop, slot, booking):
        return True
    if previous == NONE:
        return False
    theirs = booking_in(edit.sequences.bookings, previous, booking.place)
    return bool(lets_go(shop, slots[previous], theirs) > slot.start)
