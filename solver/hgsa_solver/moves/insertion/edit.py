"""A change to a schedule's sequences and times, which can be taken back."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import copy_crew, staff
from hgsa_solver.arrays.objective import charge
from hgsa_solver.arrays.shop import Plan, Shop, no_crews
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
from hgsa_solver.sequences.sequences import SLOT, Sequences, booking_in, load, new_sequences

_STATE = record(
    number="i8",  # of the present edit
    saved="i8",  # operations on the trail
    touched="i8",  # products whose completion has changed
    low="i8",  # the lowest and the highest rank that may be waiting to be re-timed
    high="i8",
    last_advance="i8",  # nothing can start sooner beyond this rank
    value="i8",  # by how much the sum has risen
    delay="i8",  # and the delay to appointments
    lateness="f8",  # and the weighted completion times, which guide the search between equal sums
    strain="f8",
    strains="?",  # not in a search for the makespan
    work="i8",
    joins_within="f8",  # moved work joins a load that starts so many of its durations away
    tied="i8",  # segments that loads tie together, and how many times such were listed
    tyings="i8",
)
# `segment` and `offset` are an entry of the list. `listed_in` belongs to the segment of that index.
_TIE = record(segment="i8", offset="i8", listed_in="i8")
_JOINS_WITHIN = 0.5
_MARK = record(saved_in="i8", rebooked_in="i8", raised_in="i8", restaffed_in="i4", raises="i4")
_PRODUCT = record(completion="i8", was="i8", touched_in="i8", first="i4", end="i4", urgency="f8")


class Edit(NamedTuple):
    state: Record
    sequences: Sequences
    marks: Records  # of each operation
    trail: Ints  # operations
    old_slots: Records  # and what they were
    old_bookings: Records  # at their own indices
    waiting: Ints  # a set of ranks
    products: Records
    touched: Ints
    last_operations: Ints  # of product p: from `products[p].first` to its `end`
    dues: Records  # of each operation
    old_crew: Ints
    appointments: Ints  # the operations that have one
    tied: Records


def new_edit(shop: Shop, plan: Plan, urgency: float, dues: Records) -> Edit:
    operations, count = shop.operations, len(shop.operations)
    last = np.flatnonzero(operations["completes"])
    last = last[np.argsort(operations["product"][last], kind="stable")]
    products = np.zeros(len(shop.products), _PRODUCT)
    products["end"] = np.cumsum(shop.products["last_operations"])
    products["first"] = products["end"] - shop.products["last_operations"]
    products["urgency"] = urgency
    sequences = new_sequences(shop, plan)
    return Edit(
        new_record(_STATE),
        sequences,
        np.zeros(count, _MARK),
        np.empty(count, np.int64),
        np.empty(count, SLOT),
        np.empty_like(sequences.bookings),
        np.zeros(count // 64 + 2, np.int64),
        products,
        np.empty(len(products), np.int64),
        last,
        dues,
        no_crews(shop),
        np.flatnonzero(operations["appointment"] < NEVER),
        np.zeros(len(shop.segments) if shop.traits["has_loads"] else 0, _TIE),
    )


@subkernel
def load_edit(shop: Shop, edit: Edit, plan: Plan) -> None:
    load(shop, edit.sequences, plan)
    for operation in range(len(plan.start)):
        slot = edit.sequences.slots[operation]
        if not shop.machines[shop.modes[slot.mode].machine].limited:
            booking = edit.sequences.bookings[operation]
            booking.place = booking.previous = booking.next = NONE
    for index in range(len(edit.products)):
        edit.products[index].completion = completion_of(shop, edit, index)


@inline
def begin(edit: Edit, strains: bool) -> None:
    state = edit.state
    state.number += 1
    state.saved = state.touched = state.value = state.delay = 0
    state.strain, state.strains = 0.0, strains
    state.joins_within = _JOINS_WITHIN
    state.low, state.high, state.last_advance, state.lateness = len(edit.marks), -1, -1, 0.0


@inline
def changed(edit: Edit, operation: int) -> Record:
    """Its slot, which may now be written to."""
    state, slot = edit.state, edit.sequences.slots[operation]
    if edit.marks[operation].saved_in != state.number:
        edit.marks[operation].saved_in = state.number
        edit.trail[state.saved], edit.old_slots[state.saved] = operation, slot
        state.saved += 1
    return slot


@inline
def completion_of(shop: Shop, edit: Edit, index: int) -> int:
    completion: int = shop.products[index].fixed_end
    for entry in range(edit.products[index].first, edit.products[index].end):
        completion = max(completion, edit.sequences.slots[edit.last_operations[entry]].end)
    return completion


@subkernel
def recount(shop: Shop, edit: Edit, index: int) -> None:
    """Follow a change to the end of one of a product's last operations."""
    state, product, completion = edit.state, edit.products[index], completion_of(shop, edit, index)
    if product.touched_in != state.number:
        product.touched_in, product.was = state.number, product.completion
        edit.touched[state.touched] = index
        state.touched += 1
    terms = shop.products[index]
    state.value += charge(terms, completion) - charge(terms, product.completion)
    state.lateness += product.urgency * (completion - product.completion)
    product.completion = completion


@inline
def rebooked(edit: Edit, operation: int, place: int) -> Record:
    """Its booking in the place. That and its slot may now be written to."""
    bookings, mark = edit.sequences.bookings, edit.marks[operation]
    if mark.rebooked_in != edit.state.number:
        mark.rebooked_in, booking = edit.state.number, operation
        changed(edit, operation)
        while booking != NONE:
            edit.old_bookings[booking], booking = bookings[booking], bookings[booking].further
    return booking_in(bookings, operation, place)


@subkernel
def splice(edit: Edit, booking: Record, after_previous: int, before_next: int) -> None:
    """Say what the booking's two neighbours have beside them: each other, or its operation."""
    if booking.previous != NONE:
        rebooked(edit, booking.previous, booking.place).next = after_previous
    if booking.next != NONE:
        rebooked(edit, booking.next, booking.place).previous = before_next
    else:
        edit.sequences.last_in_place[booking.place] = before_next


@subkernel
def take_back(shop: Shop, edit: Edit) -> None:
    state, bookings, last = edit.state, edit.sequences.bookings, edit.sequences.last_in_place
    for entry in range(state.saved):
        operation = edit.trail[entry]
        edit.sequences.slots[operation] = edit.old_slots[entry]
        if edit.marks[operation].rebooked_in != state.number:
            continue
        if edit.marks[operation].restaffed_in == state.number:
            copy_crew(edit.old_crew, edit.sequences.crew, operation)
            staff(shop, shop.modes[edit.old_slots[entry].mode], edit.old_crew[operation])
        index = operation
        while index != NONE:
            place, index = bookings[index].place, bookings[index].further
            if place != NONE and last[place] == operation:
                last[place] = NONE
        index = operation
        while index != NONE:
            old = edit.old_bookings[index]
            if old.place != NONE and old.next == NONE:
                last[old.place] = operation
            bookings[index], index = old, old.further
    for index in edit.touched[: state.touched]:
        edit.products[index].completion = edit.products[index].was
    for word in range(state.low >> 6, (state.high >> 6) + 1):
        edit.waiting[word] = 0


@subkernel
def keep(edit: Edit) -> None:
    """Bring what has moved near to its rank by start, so that later edits visit it in turn."""
    slots, by_start = edit.sequences.slots, edit.sequences.by_start
    for operation in edit.trail[: edit.state.saved]:
        rank, start = slots[operation].rank, slots[operation].start
        while rank > 0 and slots[by_start[rank - 1]].start > start:
            by_start[rank] = by_start[rank - 1]
            slots[by_start[rank]].rank = rank
            rank -= 1
        while rank + 1 < len(slots) and slots[by_start[rank + 1]].start < start:
            by_start[rank] = by_start[rank + 1]
            slots[by_start[rank]].rank = rank
            rank += 1
        edit.state.work += 1 + abs(rank - slots[operation].rank) // 2
        by_start[rank], slots[operation].rank = operation, rank
