"""Hands one need of an operation to another resource or unit, or takes its crew to another mode."""

from hgsa_solver.arrays.crews import can_serve, copy_crew, staff
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NONE, inline, subkernel
from hgsa_solver.kernels.randomness import Stream, below
from hgsa_solver.moves.insertion.edit import Edit, rebooked
from hgsa_solver.moves.insertion.retiming import put, wake
from hgsa_solver.moves.insertion.shifting import rebook
from hgsa_solver.sequences.sequences import holds_place, label_bookings


@subkernel
def hand_over(
    shop: Shop, edit: Edit, operation: int, need: int, resource: int, place: int, moment: int
) -> bool:
    """It takes the resource's units from `place` on. False if the crew has too few left."""
    slots, crew = edit.sequences.slots, edit.sequences.crew[operation]
    _note(edit, operation)
    crew[need], segment = resource, slots[operation].segment
    if not _take_units(shop, edit, operation, need, place, moment):
        return False
    staff(shop, shop.modes[slots[operation].mode], crew)
    put(shop, edit, segment, slots[shop.segments[segment].first].start, True)
    wake(edit, operation, True)
    return True


@subkernel
def carry_crew(
    shop: Shop, edit: Edit, operation: int, mode: int, moment: int, stream: Stream
) -> bool:
    """Get ready for `reassign`. Where the new mode has other needs, those who can serve stay."""
    bookings, crew = edit.sequences.bookings, edit.sequences.crew[operation]
    old, new = shop.modes[edit.sequences.slots[operation].mode], shop.modes[mode]
    _note(edit, operation)
    same, index = old.first_need == new.first_need and old.needs == new.needs, operation
    while bookings[index].further != NONE:
        index = bookings[index].further
        rebook(edit, operation, bookings[index], bookings[index].place if same else NONE, moment)
    if not same:
        label_bookings(shop, bookings, operation, new)
        for number in range(new.needs):
            need = shop.needs[new.first_need + number]
            if number >= old.needs or not can_serve(shop, need, crew[number]):
                crew[number] = shop.candidates[need.first + below(stream, need.end - need.first)]
            place = draw_unit(shop, crew[number], stream)
            if not _take_units(shop, edit, operation, number, place, moment):
                return False
    staff(shop, new, crew)
    return True


@inline
def draw_unit(shop: Shop, resource: int, stream: Stream) -> int:
    own = shop.resources[resource]
    return int(own.first_place + below(stream, own.capacity))


@inline
def _note(edit: Edit, operation: int) -> None:
    """Call before changing its crew or any of its bookings."""
    rebooked(edit, operation, edit.sequences.bookings[operation].place)
    if edit.marks[operation].restaffed_in != edit.state.number:
        edit.marks[operation].restaffed_in = edit.state.number
        copy_crew(edit.sequences.crew, edit.old_crew, operation)


@subkernel
def _take_units(shop: Shop, edit: Edit, operation: int, need: int, place: int, moment: int) -> bool:
    bookings = edit.sequences.bookings
    resource = shop.resources[edit.sequences.crew[operation, need]]
    index, tries = operation, resource.capacity
    while bookings[index].further != NONE:
        index = bookings[index].further
        if bookings[index].need == need:
            rebook(edit, operation, bookings[index], NONE, moment)
    index = operation
    while resource.limited and bookings[index].further != NONE:
        index = bookings[index].further
        if bookings[index].need == need:
            while holds_place(bookings, operation, place):
                first = resource.first_place
                place = first + (place + 1 - first) % resource.capacity
                tries -= 1
                if tries == 0:
                    return False
            rebook(edit, operation, bookings[index], place, moment)
    return True
