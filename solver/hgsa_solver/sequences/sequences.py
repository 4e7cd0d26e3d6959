"""A plan held as the sequence of work in each place.

An operation has one slot, which is its time, and waits in the sequence of each of its bookings. The
booking on its machine has the operation's own index, and leads to one for each unit of a resource:

    booking = operation
    while booking != NONE:
        ...
        booking = bookings[booking].further
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import copy_crew, for_staffing, staff
from hgsa_solver.arrays.shop import Plan, Shop, no_crews
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import (
    NEVER,
    NONE,
    Record,
    Records,
    inline,
    kernel,
    record,
    signed,
    subkernel,
)
from hgsa_solver.sequences.loads import form_loads
from hgsa_solver.timing.modes import FOR_SETUP, THROUGHOUT

SLOT = record(  # 64 bytes: the re-timing is slower with 56
    start="i8",
    end="i8",
    offset="i8",  # from the start of its segment's first operation
    duration="i8",
    segment="u4",
    mode="i4",
    rank="i4",  # its index in `Sequences.by_start`
    leader="i8",  # where changes cost, those that start next to it in any place of its machine
    follower="i8",
)
BOOKING = record(
    place="i4",  # NONE if it needs none, as for a milestone
    previous="i4",  # the operations on either side of it there
    next="i4",
    further="i4",  # the same operation's next booking, or NONE
    need="i1",  # which of its mode's needs it is for, or NONE
    hold="i1",  # ON_MACHINE, THROUGHOUT or FOR_SETUP
    joins="?",  # it is in one load with the previous
)
_TIMES = record(latest="i8", bound="i8", state="i8")


class Sequences(NamedTuple):
    slots: Records  # of each operation
    bookings: Records
    times: Records  # of each segment
    by_start: Ints  # the operations; those of one place are in that place's order
    queue: Ints
    last_in_place: Ints
    free_from: Records  # a heap of each machine's places
    crew: Ints  # as in a plan


def new_sequences(shop: Shop, plan: Plan) -> Sequences:
    places, count = shop.traits["places"], len(shop.operations)
    return Sequences(
        np.zeros(count, SLOT),
        _chained(shop),
        np.zeros(len(shop.segments), _TIMES),
        np.argsort(plan.start, kind="stable"),
        np.empty(len(shop.segments) + 1, np.int64),
        np.empty(places, np.int64),
        new_heap(places),
        no_crews(shop),
    )


def sequences_of(shop: Shop, plan: Plan) -> Sequences:
    """It staffs the shop's modes."""
    sequences = new_sequences(shop, plan)
    load(shop, sequences, plan)
    return sequences


def _chained(shop: Shop) -> Records:
    count = len(shop.operations)
    units = shop.operations["units"].astype(np.int64)
    bookings, ends = np.full(count + units.sum(), NONE, BOOKING), count + np.cumsum(units)
    bookings["joins"] = False
    bookings["further"][count:] = np.arange(count, len(bookings)) + 1
    bookings["further"][ends[units > 0] - 1] = NONE
    bookings["further"][:count] = np.where(units > 0, ends - units, NONE)
    return bookings


def places_of(shop: Shop, plan: Plan) -> Ints:
    """Each operation's, on its machine."""
    places: Ints = sequences_of(for_staffing(shop), plan).bookings["place"][: len(shop.operations)]
    return places.astype(np.int64)


@inline
def booking_in(bookings: Records, operation: int, place: int) -> Record:
    """The operation must have one there."""
    index = operation
    while bookings[index].place != place:
        index = bookings[index].further
    return bookings[index]


@inline
def holds_place(bookings: Records, operation: int, place: int) -> bool:
    index = operation
    while index != NONE and bookings[index].place != place:
        index = bookings[index].further
    return index != NONE


@inline
def lets_go(shop: Shop, slot: Record, booking: Record) -> int:
    """When an operation is done with the booking's place, but for any changeover."""
    return int(slot.start + shop.modes[slot.mode].setup if booking.hold == FOR_SETUP else slot.end)


@inline
def latest_for(own: Record, slot: Record) -> int:
    """The latest start that keeps its deadline, and delays its appointment no further."""
    return int(min(own.deadline, max(own.appointment, slot.start)))


@inline
def tie(shop: Shop, slots: Records, operation: int) -> None:
    """Work out its offset from that of its anchor."""
    own, slot = shop.operations[operation], slots[operation]
    slot.offset = 0
    if own.anchor != NONE:
        anchor = slots[own.anchor]
        slot.offset = anchor.offset + (anchor.duration if own.follows else -slot.duration)


@kernel
def load(shop: Shop, sequences: Sequences, plan: Plan) -> None:
    """It staffs the shop's modes."""
    for operation in range(len(sequences.slots)):
        slot = sequences.slots[operation]
        slot.segment = shop.operations[operation].segment
        slot.start, slot.end = plan.start[operation], plan.end[operation]
        slot.mode, mode = plan.mode[operation], shop.modes[plan.mode[operation]]
        slot.duration, place = mode.duration, shop.machines[mode.machine].first_place
        sequences.bookings[operation].place = place if mode.duration else NONE
        tie(shop, sequences.slots, operation)
    sort_by_start(sequences, 0, len(sequences.slots))
    if shop.traits.has_places:
        _share_out_places(shop, sequences)
    if shop.traits.has_needs:
        _share_out_units(shop, sequences, plan)
    link(shop, sequences)
    if shop.traits.has_loads:
        form_loads(shop, sequences.slots, sequences.bookings, sequences.by_start)


@inline
def save(sequences: Sequences, plan: Plan) -> None:
    for operation in range(len(sequences.slots)):
        slot = sequences.slots[operation]
        plan.start[operation], plan.end[operation] = slot.start, slot.end
        plan.mode[operation] = slot.mode
    for operation in range(len(plan.crew)):
        copy_crew(sequences.crew, plan.crew, operation)


@subkernel
def sort_by_start(sequences: Sequences, low: int, high: int) -> None:
    """An insertion sort, because a move leaves the order nearly as it was."""
    slots, by_start = sequences.slots, sequences.by_start
    for rank in range(low, high):
        operation, hole = by_start[rank], rank
        start = slots[operation].start
        while hole > low and slots[by_start[hole - 1]].start > start:
            by_start[hole] = by_start[hole - 1]
            slots[by_start[hole]].rank = hole
            hole -= 1
        by_start[hole] = operation
        slots[operation].rank = hole


@inline
def _share_out_places(shop: Shop, sequences: Sequences) -> None:
    """Each operation takes the place that has been free the longest, which ties it least."""
    for place in range(len(sequences.last_in_place)):
        sequences.free_from[place].key, sequences.free_from[place].item = -NEVER, place
    for operation in sequences.by_start:
        slot = sequences.slots[operation]
        machine = shop.machines[shop.modes[slot.mode].machine]
        if slot.duration and machine.capacity > 1:
            heap = sequences.free_from[machine.first_place :]
            sequences.bookings[operation].place = place = heap[0].item
            push(heap, pop(heap, signed(machine.capacity)), slot.end, place)


@subkernel
def _share_out_units(shop: Shop, sequences: Sequences, plan: Plan) -> None:
    """Likewise, each booking takes the unit of its resource that has been free the longest."""
    bookings, free_from = sequences.bookings, sequences.free_from
    for place in range(len(free_from)):
        free_from[place].key = -NEVER
    for operation in sequences.by_start:
        slot, index = sequences.slots[operation], operation
        copy_crew(plan.crew, sequences.crew, operation)
        staff(shop, shop.modes[slot.mode], plan.crew[operation])
        label_bookings(shop, bookings, operation, shop.modes[slot.mode])
        while bookings[index].further != NONE and bookings[bookings[index].further].need != NONE:
            index = bookings[index].further
            resource = shop.resources[plan.crew[operation, bookings[index].need]]
            if resource.limited:
                best = signed(resource.first_place)
                for place in range(best + 1, best + resource.capacity):
                    best = place if free_from[place].key < free_from[best].key else best
                bookings[index].place, free_from[best].key = best, 4 * NEVER
        index = operation
        while bookings[index].further != NONE:
            index = bookings[index].further
            if bookings[index].place != NONE:
                free_from[bookings[index].place].key = lets_go(shop, slot, bookings[index])


@subkernel
def label_bookings(shop: Shop, bookings: Records, operation: int, mode: Record) -> None:
    """Share its further bookings among the mode's needs, with no places yet."""
    index, need, units = operation, NONE, 0
    while bookings[index].further != NONE:
        index = bookings[index].further
        while units == 0 and need + 1 < mode.needs:
            need += 1
            units = shop.needs[mode.first_need + need].units
        booking = bookings[index]
        booking.place, booking.need, booking.hold = NONE, NONE, THROUGHOUT
        if units:
            booking.need, units = need, units - 1
            if shop.needs[mode.first_need + need].setup_only:
                booking.hold = FOR_SETUP


@subkernel
def link(shop: Shop, sequences: Sequences) -> None:
    """Read each place's order from `by_start`."""
    bookings, last = sequences.bookings, sequences.last_in_place
    if keeps_start_order(shop):
        _link_across_places(shop, sequences)
    for place in range(len(last)):
        last[place] = NONE
    for operation in sequences.by_start:
        index = operation
        while index != NONE:
            booking, index = bookings[index], bookings[index].further
            booking.previous = booking.next = NONE
            if booking.place != NONE:
                booking.previous, last[booking.place] = last[booking.place], operation
                if booking.previous != NONE:
                    booking_in(bookings, booking.previous, booking.place).next = operation


@inline
def keeps_start_order(shop: Shop) -> bool:
    """Whether leaders and followers are linked: overtaking in another place is a change too."""
    return bool(len(shop.baseline) > 0 and shop.traits.has_places)


@inline
def _link_across_places(shop: Shop, sequences: Sequences) -> None:
    slots, last = sequences.slots, sequences.last_in_place
    for place in range(len(last)):
        last[place] = NONE
    for operation in sequences.by_start:
        slot = slots[operation]
        slot.leader = slot.follower = NONE
        machine = shop.machines[shop.modes[slot.mode].machine]
        if slot.duration and machine.capacity > 1:
            slot.leader = last[machine.first_place]
            if slot.leader != NONE:
                slots[slot.leader].follower = operation
            last[machine.first_place] = operation
