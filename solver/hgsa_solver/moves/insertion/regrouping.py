"""Forms and breaks loads: one lot or a whole load goes to a load nearby, or to a place beside it.

furnace   [a b] [x] [c d]   =>   [a b c] [x] [d]     c joins, and that load waits for it
                            =>   [a c] [x] [b d]     if there is no room, c and b trade
                            =>   [a b] [c d] [x]     the whole load goes ahead
"""

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NONE, inline, outline, signed, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.insertion.carrying import carry
from hgsa_solver.moves.insertion.edit import Edit
from hgsa_solver.moves.insertion.joining import room_beside
from hgsa_solver.moves.insertion.shifting import work_near
from hgsa_solver.sequences.loads import first_in_load, next_in_load

# Shares of the moves that have the choice.
_CHANGES_FURNACE, _TAKES_THE_LOAD, _JOINS, _TRADES = 0.5, 0.4, 0.65, 0.25
_FURTHER = 0.45  # the chance to pass one more load
_MOST_PASSED = 200  # operations, in the search for a load of one recipe


@inline
def in_furnace(shop: Shop, edit: Edit, operation: int, stream: Stream) -> int:
    """It, or another of its segment, if that may run in a load."""
    segment = shop.segments[edit.sequences.slots[operation].segment]
    member = segment.first + below(stream, segment.end - segment.first)
    for each in (signed(operation), signed(member)):
        if shop.modes[edit.sequences.slots[each].mode].recipe != NONE:
            return each
    return NONE


@outline
def regroup(shop: Shop, edit: Edit, stack: Ints, operation: int, stream: Stream) -> bool:
    """False if the draw came to nothing."""
    slots, bookings, own = edit.sequences.slots, edit.sequences.bookings, shop.operations[operation]
    mode, start = signed(slots[operation].mode), slots[operation].start
    old_machine = shop.modes[mode].machine
    if uniform(stream) < _CHANGES_FURNACE:
        mode = own.first_mode + below(stream, own.end_mode - own.first_mode)
    machine, recipe = shop.modes[mode].machine, shop.modes[mode].recipe
    if recipe == NONE:
        return False
    whole = uniform(stream) < _TAKES_THE_LOAD
    joins, later = uniform(stream) < _JOINS, uniform(stream) < 0.5
    target = _draw_load(shop, edit, operation, machine, recipe if joins else NONE, later, stream)
    if target == NONE:
        if joins or (whole and machine == old_machine):
            return False
        goal = start  # it goes to an idle furnace, or leaves its load for one of its own
    else:
        goal = slots[target].start
    if not whole:
        is_full = joins and room_beside(shop, edit, target) < shop.modes[mode].size
        if is_full or (joins and uniform(stream) < _TRADES):
            mate = _draw_member(edit, target, stream)
            # It steps aside first, as both loads may be full.
            if not carry(shop, edit, stack, operation, old_machine, start, later, False, stream):
                return False
            if not carry(shop, edit, stack, mate, old_machine, start, not later, True, stream):
                return False
        return carry(shop, edit, stack, operation, machine, goal, later, joins, stream)
    member = first_in_load(bookings, operation)
    for _ in range(_MOST_PASSED):
        following = next_in_load(bookings, member)
        if not carry(shop, edit, stack, member, machine, goal, later, joins, stream):
            return False
        if following == NONE:
            return True
        member, joins = following, True
    return False


@subkernel
def _draw_load(
    shop: Shop, edit: Edit, operation: int, machine: int, recipe: int, later: bool, stream: Stream
) -> int:
    """The first member of a load on that side of the operation's start, or NONE. It has the
    recipe, unless that is NONE."""
    slots, bookings = edit.sequences.slots, edit.sequences.bookings
    start = slots[operation].start
    place, other = shop.machines[machine].first_place, signed(operation)
    own, found = first_in_load(bookings, operation), NONE
    if bookings[operation].place != place:
        other = work_near(edit, place, slots[operation].rank)
        while other != NONE and bookings[other].previous != NONE and slots[other].start >= start:
            other = bookings[other].previous
            edit.state.work += 1
    for _ in range(_MOST_PASSED):
        if other == NONE:
            break
        edit.state.work += 1
        on_that_side = slots[other].start >= start if later else slots[other].start <= start
        is_wanted = recipe == NONE or shop.modes[slots[other].mode].recipe == recipe
        if on_that_side and is_wanted and other != own and not bookings[other].joins:
            found = other
            if uniform(stream) > _FURTHER:
                break
        other = bookings[other].next if later else bookings[other].previous
    return found


@inline
def _draw_member(edit: Edit, first: int, stream: Stream) -> int:
    chosen, member, count = first, first, 0
    while member != NONE:
        count += 1
        chosen = member if below(stream, count) == 0 else chosen
        member = next_in_load(edit.sequences.bookings, member)
    return chosen
