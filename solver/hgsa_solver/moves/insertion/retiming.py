"""Passes a change of time on to what waits for it, in order of time, until it dies away."""

from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.bits import bit, lowest_bit
from hgsa_solver.kernels.jit import NEVER, NONE, inline, outline, signed, subkernel
from hgsa_solver.moves.insertion.edit import Edit, changed, recount
from hgsa_solver.moves.insertion.strain import strain
from hgsa_solver.moves.insertion.tying import is_tied, list_tied
from hgsa_solver.sequences.loads import changed_over, next_in_load
from hgsa_solver.sequences.retiming import fit_segment, released_at
from hgsa_solver.sequences.sequences import booking_in, lets_go
from hgsa_solver.timing.arcs import is_limited, may_end, may_follow, may_start, must_start
from hgsa_solver.timing.modes import ON_MACHINE, end_of

_MOST_RAISES = 8  # of one segment: more are taken for a delay that goes round a cycle
FITTING_STEPS = 400


@inline
def wake(edit: Edit, operation: int, may_advance: bool) -> None:
    state, rank = edit.state, edit.sequences.slots[operation].rank
    edit.waiting[rank >> 6] |= bit(rank)
    state.low, state.high = min(state.low, rank), max(state.high, rank)
    if may_advance:
        state.last_advance = max(state.last_advance, rank)


@inline
def held_by(shop: Shop, edit: Edit, segment: int) -> tuple[int, int, int]:
    """How soon other work lets the segment start, the member that is held, and what holds it.
    The rest of a load does not count."""
    slots, bookings = edit.sequences.slots, edit.sequences.bookings
    modes, traits = shop.modes, shop.traits
    origin, held, holder = -NEVER, NONE, NONE
    for operation in range(shop.segments[segment].first, shop.segments[segment].end):
        own, slot = shop.operations[operation], slots[operation]
        ready, cause, mode = released_at(shop, own, slot), NONE, modes[slot.mode]
        for index in range(own.first_predecessor, own.end_predecessor):
            arc = shop.arcs[index]
            other = slots[arc.operation]
            if other.segment != segment and may_start(arc, other.end) > ready:
                free = may_follow(shop.stops, arc, modes[other.mode], other.start, other.end, mode)
                if free > ready:
                    ready, cause = free, arc.operation
        for index in range(own.first_successor, own.end_successor if traits.stretches else 0):
            arc = shop.arcs[index]
            other = slots[arc.operation]
            if other.segment != segment and may_end(arc, other.start) - slot.duration > ready:
                ready, cause = may_end(arc, other.start) - slot.duration, arc.operation
        index = operation
        while index != NONE:
            booking, index = bookings[index], bookings[index].further
            previous = booking.previous
            if previous != NONE and slots[previous].segment != segment and not booking.joins:
                free = slots[previous].end
                if booking.hold != ON_MACHINE:
                    theirs = booking_in(bookings, previous, booking.place)
                    free = lets_go(shop, slots[previous], theirs)
                elif traits.has_changeovers:
                    free = changed_over(shop, slots, bookings, previous, operation)
                if free > ready:
                    ready, cause = free, previous
        if ready - slot.offset > origin:
            origin, held, holder = ready - slot.offset, operation, cause
    return origin, held, holder


@inline
def put(shop: Shop, edit: Edit, segment: int, origin: int, displaced: bool) -> None:
    """Start the segment there, and wake what that may move."""
    slots, bookings, traits = edit.sequences.slots, edit.sequences.bookings, shop.traits
    for operation in range(shop.segments[segment].first, shop.segments[segment].end):
        own, slot = shop.operations[operation], changed(edit, operation)
        start = origin + slot.offset
        end = start + slot.duration
        if traits.has_calendars:
            end = end_of(shop.stops, shop.modes[slot.mode], start)
        sooner = displaced or start < slot.start
        # What starts after both ends was not waiting for it, unless it then waited for a shift.
        reach = NEVER if sooner and traits.has_calendars else max(end, slot.end)
        if edit.state.strains:
            edit.state.strain += strain(edit.dues[operation], slot.end, end)
        if traits.has_appointments:
            edit.state.delay += max(start, own.appointment) - max(slot.start, own.appointment)
        slot.start, slot.end = start, end
        changes_over = traits.has_changeovers and shop.modes[slot.mode].changes_over
        booking = operation
        if traits.has_loads and next_in_load(bookings, operation) != NONE:
            booking = bookings[operation].further  # the whole load is timed at once
        while booking != NONE:
            following, booking = bookings[booking].next, bookings[booking].further
            if following != NONE and (changes_over or slots[following].start <= reach):
                wake(edit, following, sooner)
        for index in range(own.first_successor, own.end_successor):
            arc, later = shop.arcs[index], slots[shop.arcs[index].operation]
            if later.segment != segment and later.start <= may_start(arc, reach):
                wake(edit, arc.operation, sooner)
        for index in range(own.first_predecessor, own.end_predecessor if traits.stretches else 0):
            arc = shop.arcs[index]
            if is_limited(arc) and slots[arc.operation].segment != segment:
                wake(edit, arc.operation, sooner)
        if own.completes:
            recount(shop, edit, own.product)


@subkernel
def retime(shop: Shop, edit: Edit, allowed: int, end_by: int, work_limit: int) -> bool:
    """False if the sequences cannot hold, if anything starts after `end_by`, or once the sum and
    the strain are sure to rise by more than is `allowed`."""
    state = edit.state
    while _next_waiting(edit) <= state.high:
        is_hopeless = state.value + state.strain > allowed and state.low > state.last_advance
        if is_hopeless or state.work > work_limit or not _visit(shop, edit, end_by):
            return False
    return True


@inline
def retime_up_to(shop: Shop, edit: Edit, rank: int, visits: int) -> bool:
    """What is beyond the rank stays waiting. False if that takes more visits, or cannot hold."""
    while _next_waiting(edit) <= min(rank, edit.state.high):
        visits -= 1
        if visits < 0 or not _visit(shop, edit, signed(shop.traits.horizon)):
            return False
    return True


@inline
def _next_waiting(edit: Edit) -> int:
    """Raise `low` to its rank, or beyond `high`."""
    state = edit.state
    while state.low <= state.high:
        word = state.low >> 6
        if edit.waiting[word]:
            state.low = (word << 6) + lowest_bit(edit.waiting[word])
            break
        state.low = (word + 1) << 6
    return int(state.low)


@subkernel
def _visit(shop: Shop, edit: Edit, end_by: int) -> bool:
    """Time the segment that waits at rank `low`."""
    state, sequences = edit.state, edit.sequences
    edit.waiting[state.low >> 6] &= ~bit(state.low)
    segment = sequences.slots[sequences.by_start[state.low]].segment
    if is_tied(shop, edit, segment):
        return _retime_tied(shop, edit, segment, end_by)
    first, end = shop.segments[segment].first, shop.segments[segment].end
    origin, _, _ = held_by(shop, edit, segment)
    state.work += 4 * (end - first)
    mark = edit.marks[first]
    is_settled = origin == sequences.slots[first].start and mark.saved_in != state.number
    if shop.traits.has_calendars and not is_settled:
        origin, steps_left = fit_segment(shop, sequences, segment, origin, False, FITTING_STEPS)
        state.work += 2 * (FITTING_STEPS - steps_left)
        if steps_left < 0:
            return False
    if origin > sequences.slots[first].start and not _may_raise(edit, first, origin, end_by):
        return False
    if origin != sequences.slots[first].start:
        put(shop, edit, segment, origin, False)
    return True


@inline
def _may_raise(edit: Edit, first: int, origin: int, end_by: int) -> bool:
    mark, number = edit.marks[first], edit.state.number
    mark.raised_in, mark.raises = number, mark.raises + 1 if mark.raised_in == number else 1
    return bool(mark.raises <= _MOST_RAISES and origin <= end_by)


@outline
def held_with_loads(shop: Shop, edit: Edit, segment: int) -> tuple[int, int, int]:
    """`held_by`, for all that loads tie to the segment. It leaves those in `edit.tied`."""
    list_tied(shop, edit, segment)
    origin, held, holder = -NEVER, NONE, NONE
    for entry in edit.tied[: edit.state.tied]:
        start, member, cause = held_by(shop, edit, entry.segment)
        members = shop.segments[entry.segment]
        edit.state.work += 6 * (members.end - members.first)
        if start - entry.offset > origin:
            origin, held, holder = start - entry.offset, member, cause
    return origin, held, holder


@outline
def _retime_tied(shop: Shop, edit: Edit, segment: int, end_by: int) -> bool:
    origin, _, _ = held_with_loads(shop, edit, segment)
    slots, tied = edit.sequences.slots, edit.tied[: edit.state.tied]
    index, fitting, steps = 0, 0, FITTING_STEPS * len(tied)
    while shop.traits.has_calendars and fitting < len(tied):
        wanted = origin + tied[index].offset
        fitted, steps = fit_segment(shop, edit.sequences, tied[index].segment, wanted, False, steps)
        if steps < 0:
            return False
        origin, fitting = origin + fitted - wanted, fitting + 1 if fitted == wanted else 1
        index = index + 1 if index + 1 < len(tied) else 0
    edit.state.work += 2 * (FITTING_STEPS * len(tied) - steps)
    for entry in tied:
        for slot in slots[shop.segments[entry.segment].first : shop.segments[entry.segment].end]:
            edit.waiting[slot.rank >> 6] &= ~bit(slot.rank)
    shift = origin - slots[shop.segments[segment].first].start
    for entry in tied:
        first, start = shop.segments[entry.segment].first, origin + entry.offset
        if start - slots[first].start != shift:  # they now lie otherwise to one another
            wake(edit, first, True)
        if start > slots[first].start and not _may_raise(edit, first, start, end_by):
            return False
        if start != slots[first].start:
            put(shop, edit, entry.segment, start, False)
    return True


@subkernel
def holds(shop: Shop, edit: Edit) -> bool:
    """Whether what has changed keeps the rules that pass no delay on: deadlines, those
    between the members of one segment, and one start for a load."""
    slots, bookings, modes = edit.sequences.slots, edit.sequences.bookings, shop.modes
    for operation in edit.trail[: edit.state.saved]:
        own, slot = shop.operations[operation], slots[operation]
        if slot.start > own.deadline or slot.end > shop.traits.horizon:
            return False
        index, mate = operation, next_in_load(bookings, operation)
        if bookings[index].joins and slots[bookings[index].previous].start != slot.start:
            return False
        if mate != NONE:
            if slots[mate].start != slot.start:
                return False
            index = bookings[index].further
        while index != NONE:
            booking, index = bookings[index], bookings[index].further
            if booking.next != NONE and slots[booking.next].segment == slot.segment:
                later, ready = slots[booking.next], lets_go(shop, slot, booking)
                if booking.hold == ON_MACHINE:
                    ready = changed_over(shop, slots, bookings, operation, booking.next)
                if ready > later.start:
                    return False
        for arc in shop.arcs[own.first_successor : own.end_successor]:
            later, mode = slots[arc.operation], modes[slot.mode]
            ready = may_follow(shop.stops, arc, mode, slot.start, slot.end, modes[later.mode])
            if not ready <= later.start <= must_start(arc, slot.end):
                return False
    return True
