"""Draws a move: mostly of an operation on the chain that makes a late product end when it does."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import can_serve
from hgsa_solver.arrays.objective import charge
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline, new_record, record, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.insertion.edit import Edit
from hgsa_solver.moves.insertion.regrouping import in_furnace, regroup
from hgsa_solver.moves.insertion.retiming import held_by, held_with_loads
from hgsa_solver.moves.insertion.shifting import (
    ALONE,
    CROSSED,
    OVERLAPPED,
    mode_on,
    reassign,
    shift,
)
from hgsa_solver.moves.insertion.staffing import carry_crew, draw_unit, hand_over
from hgsa_solver.moves.insertion.tying import is_tied
from hgsa_solver.moves.walk import Position, draw_rank
from hgsa_solver.sequences.sequences import booking_in, lets_go
from hgsa_solver.timing.modes import ON_MACHINE

FOR_APPOINTMENTS = -NEVER  # in place of a makespan

_LONGEST_CHAIN = 256
_MOST_DRAGGED = 48
_RANDOM_DRAWS = 8  # of a product, before they are tried in turn
_USES = 0.3  # moves drawn from a chain for each operation in it

# Shares of the moves that have the choice.
_OFF_THE_CHAIN = 0.5
_CHANGES_MACHINE = 0.4
_MAKES_ROOM = 0.4  # the operation in the way changes machine instead
_TRADES_MACHINES = 0.5
_CHANGES_CREW, _CHANGES_CREW_IF_HELD = 0.1, 0.45  # the second where it waits for one of its crew
_GOES_BACK = 0.5  # to whoever had the work in the old plan
_GOES_ALONE, _DRAGS_LITTLE = 0.2, 0.2
_GOES_FAR = 0.6  # on a machine with changeovers, where the right neighbour can be far away
_SWAPS = 0.3
_REGROUPS = 0.8  # in a furnace

# Chances to pass one more operation, or to take one more along.
_FURTHER, _FURTHER_IF_FAR = 0.6, 0.9
_TAKES_ITS_LIKE, _TAKES_ANOTHER = 0.8, 0.5

_SOONEST, _LATEST = -1.0, 0.6  # its new start on another machine, in its own durations from the old

_COUNTS = record(size="i8", uses_left="i8")


class Chain(NamedTuple):
    counts: Record
    operations: Ints  # those that wait for their machine, or that have a choice of machines
    stack: Ints  # room for what a move drags along
    stream: Stream
    old_crews: Ints


def new_chain(stream: Stream, old_crews: Ints) -> Chain:
    operations, stack = np.empty(_LONGEST_CHAIN, np.int64), np.empty(2 * _MOST_DRAGGED, np.int64)
    return Chain(new_record(_COUNTS), operations, stack, stream, old_crews)


@subkernel
def make_move(shop: Shop, edit: Edit, chain: Chain, position: Position, makespan: int) -> bool:
    """Change the sequences for the sake of the makespan, or of the sum if that is given as NEVER.
    False if the draw came to nothing."""
    counts, stream = chain.counts, chain.stream
    if counts.uses_left == 0 or makespan == FOR_APPOINTMENTS:
        _trace(shop, edit, chain, position.status, _draw_end(shop, edit, makespan, stream))
    counts.uses_left -= 1
    operation = edit.sequences.by_start[draw_rank(position)]
    if counts.size and uniform(stream) > _OFF_THE_CHAIN:
        operation = chain.operations[below(stream, counts.size)]
    if shop.traits.has_loads and uniform(stream) < _REGROUPS:
        lot = in_furnace(shop, edit, operation, stream)
        if lot != NONE:
            return regroup(shop, edit, chain.stack, lot, stream)
    own, slot = shop.operations[operation], edit.sequences.slots[operation]
    booking, mode = edit.sequences.bookings[operation], shop.modes[slot.mode]
    has_places = booking.place != NONE and shop.machines[mode.machine].capacity > 1
    if mode.needs:
        booking = _tightest(shop, edit, operation)
        is_held = booking.hold != ON_MACHINE
        if uniform(stream) < (_CHANGES_CREW_IF_HELD if is_held else _CHANGES_CREW):
            mover, need = operation, booking.need if is_held else below(stream, mode.needs)
            if is_held and uniform(stream) < _MAKES_ROOM:
                mover = booking.previous
                need = booking_in(edit.sequences.bookings, mover, booking.place).need
            if _has_a_choice(shop, edit, mover, need):
                return _change_crew(shop, edit, chain, mover, need)
    has_choice, waited_for = has_places or own.end_mode - own.first_mode > 1, booking.previous
    if has_choice and (waited_for == NONE or uniform(stream) < _CHANGES_MACHINE):
        makes_room = waited_for != NONE and uniform(stream) < _MAKES_ROOM
        return change_machine(shop, edit, waited_for if makes_room else operation, stream)
    return waited_for != NONE and _change_order(shop, edit, chain, operation, booking)


@inline
def _tightest(shop: Shop, edit: Edit, operation: int) -> Record:
    """The booking whose place is the last to be free for it."""
    slots, bookings = edit.sequences.slots, edit.sequences.bookings
    index, tightest, latest = operation, operation, -NEVER
    while index != NONE:
        previous, place = bookings[index].previous, bookings[index].place
        if previous != NONE:
            free = lets_go(shop, slots[previous], booking_in(bookings, previous, place))
            if free > latest:
                tightest, latest = index, free
        index = bookings[index].further
    return bookings[tightest]


@inline
def _has_a_choice(shop: Shop, edit: Edit, operation: int, index: int) -> bool:
    need = shop.needs[shop.modes[edit.sequences.slots[operation].mode].first_need + index]
    units = shop.resources[edit.sequences.crew[operation, index]].capacity
    return bool(need.end - need.first > 1 or units > need.amount)


@subkernel
def _change_crew(shop: Shop, edit: Edit, chain: Chain, operation: int, index: int) -> bool:
    """The work that is then in its way may go to whoever it has left."""
    slots, bookings, crews = edit.sequences.slots, edit.sequences.bookings, edit.sequences.crew
    slot, stream, left = slots[operation], chain.stream, crews[operation, index]
    need = shop.needs[shop.modes[slot.mode].first_need + index]
    resource = shop.candidates[need.first + below(stream, need.end - need.first)]
    old = chain.old_crews
    if old[operation, index] != left and uniform(stream) < _GOES_BACK:  # noqa: SIM102
        if can_serve(shop, need, old[operation, index]):
            resource = old[operation, index]
    own = operation
    while own != NONE and bookings[own].need != index:
        own = bookings[own].further
    old_place = NONE if own == NONE else bookings[own].place
    moment, place = _near(slot, stream), draw_unit(shop, resource, stream)
    if not hand_over(shop, edit, operation, index, resource, place, moment):
        return False
    if old_place == NONE or uniform(stream) > _TRADES_MACHINES:
        return True
    other = _beside(bookings[own], uniform(stream) < 0.5)
    if other == NONE:
        return True
    theirs = booking_in(bookings, other, bookings[own].place).need
    if not can_serve(shop, shop.needs[shop.modes[slots[other].mode].first_need + theirs], left):
        return True
    return hand_over(shop, edit, other, theirs, left, old_place, slots[other].start)


@inline
def _near(slot: Record, stream: Stream) -> int:
    shift = (_SOONEST + (_LATEST - _SOONEST) * uniform(stream)) * slot.duration
    return int(slot.start + int(shift) + 1)


@inline
def _change_order(shop: Shop, edit: Edit, chain: Chain, operation: int, booking: Record) -> bool:
    """Either it goes ahead of some of those before it, or the one before it goes behind some."""
    slots, modes, stream = edit.sequences.slots, shop.modes, chain.stream
    waited_for, place, on_machine = booking.previous, booking.place, booking.hold == ON_MACHINE
    later, draw, bookings = uniform(stream) < 0.5, uniform(stream), edit.sequences.bookings
    drag = ALONE if draw < _GOES_ALONE else CROSSED if draw > 1 - _DRAGS_LITTLE else OVERLAPPED
    mover, target = (waited_for, operation) if later else (operation, waited_for)
    far = on_machine and modes[slots[operation].mode].changes_over and uniform(stream) < _GOES_FAR
    further = _FURTHER_IF_FAR if far else _FURTHER
    while uniform(stream) < further:
        beyond = _beside(booking_in(bookings, target, place), later)
        if beyond == NONE:
            break
        target = beyond
    left, behind = slots[mover].start, _beside(bookings[mover], not later)
    start = slots[target].start + (slots[target].duration - 1 if later and far else 0)
    swaps = far and uniform(stream) < _SWAPS
    # A run goes along, so that it needs no new changeovers.
    while shift(shop, edit, chain.stack, mover, start, later, drag):
        if swaps:
            mover, start, later, swaps, far = target, left, not later, False, False
            continue
        if not far or behind == NONE or (later and start == slots[target].start):
            return True
        alike = modes[slots[behind].mode].family == modes[slots[mover].mode].family
        if uniform(stream) > (_TAKES_ITS_LIKE if alike else _TAKES_ANOTHER):
            return True
        mover, behind, start = behind, _beside(bookings[behind], not later), start - later
    return False


@inline
def _beside(booking: Record, later: bool) -> int:
    return int(booking.next if later else booking.previous)


@subkernel
def change_machine(shop: Shop, edit: Edit, operation: int, stream: Stream) -> bool:
    own, slot = shop.operations[operation], edit.sequences.slots[operation]
    mode = own.first_mode + below(stream, own.end_mode - own.first_mode)
    if mode == slot.mode:
        mode = own.first_mode + below(stream, own.end_mode - own.first_mode)
    machine, place = shop.machines[shop.modes[mode].machine], NONE
    if machine.limited and shop.modes[mode].duration > 0:
        place = machine.first_place + below(stream, machine.capacity)
    old_place = int(edit.sequences.bookings[operation].place)
    if mode == slot.mode and place == old_place:
        return False
    old_machine, start = shop.modes[slot.mode].machine, slot.start
    moment, has_needs = _near(slot, stream), shop.traits.has_needs
    if has_needs and not carry_crew(shop, edit, operation, mode, moment, stream):
        return False
    reassign(shop, edit, operation, mode, place, moment)
    other = _beside(edit.sequences.bookings[operation], uniform(stream) < 0.5)
    if other != NONE and old_place != NONE and uniform(stream) < _TRADES_MACHINES:
        theirs = mode_on(shop, other, old_machine)
        if theirs != NONE:
            if has_needs and not carry_crew(shop, edit, other, theirs, start, stream):
                return False
            reassign(shop, edit, other, theirs, old_place, start)
    return True


@inline
def _trace(shop: Shop, edit: Edit, chain: Chain, part: Record, operation: int) -> None:
    slots, counts = edit.sequences.slots, chain.counts
    counts.size = 0
    for _ in range(_LONGEST_CHAIN):
        if operation == NONE or slots[operation].rank < part.first:
            break
        segment = slots[operation].segment
        waits_for_a_load = is_tied(shop, edit, segment)
        if waits_for_a_load:
            lot = operation  # it may be better off in another load, and so may the one that is held
            _, held, operation = held_with_loads(shop, edit, segment)
            if lot != held and counts.size + 1 < _LONGEST_CHAIN and slots[lot].rank < part.end:
                chain.operations[counts.size] = lot
                counts.size += 1
        else:
            _, held, operation = held_by(shop, edit, segment)
        edit.state.work += 6
        own, booking = shop.operations[held], edit.sequences.bookings[held]
        can_move = operation == booking.previous or own.end_mode - own.first_mode > 1
        can_move |= shop.traits.has_needs and shop.modes[slots[held].mode].needs > 0
        is_wanted = can_move or waits_for_a_load
        if is_wanted and counts.size < _LONGEST_CHAIN and slots[held].rank < part.end:
            chain.operations[counts.size] = held
            counts.size += 1
    counts.uses_left = 1 + int(counts.size * _USES)


@inline
def _draw_end(shop: Shop, edit: Edit, makespan: int, stream: Stream) -> int:
    """The last operation of a product that is late, or that ends at the makespan; or else an
    appointment that is late."""
    if makespan == FOR_APPOINTMENTS:
        first = below(stream, len(edit.appointments))
        for step in range(len(edit.appointments)):
            operation = edit.appointments[(first + step) % len(edit.appointments)]
            edit.state.work += 1
            if edit.sequences.slots[operation].start > shop.operations[operation].appointment:
                return int(operation)
        return NONE
    count, index = len(edit.products), 0
    for step in range(count + _RANDOM_DRAWS):
        index = below(stream, count) if step < _RANDOM_DRAWS else (index + 1) % count
        product = edit.products[index]
        edit.state.work += 1
        is_late = makespan == NEVER and charge(shop.products[index], product.completion) > 0
        if is_late or product.completion == makespan:
            for operation in edit.last_operations[product.first : product.end]:
                if edit.sequences.slots[operation].end == product.completion:
                    return int(operation)
    return NONE
