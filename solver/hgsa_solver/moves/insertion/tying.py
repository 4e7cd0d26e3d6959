"""Lists the segments that must move as one, because their members share loads.

furnace   heat A      Both heats start together, and each quench follows its own at once.
          heat B      So the two segments are tied, and whatever else shares a load with them.
"""

from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NONE, inline, subkernel
from hgsa_solver.moves.insertion.edit import Edit
from hgsa_solver.sequences.loads import mate_in_load, shares_load


@inline
def is_tied(shop: Shop, edit: Edit, segment: int) -> bool:
    if shop.traits.has_loads:
        for operation in range(shop.segments[segment].first, shop.segments[segment].end):
            if shares_load(edit.sequences.bookings, operation):
                return True
    return False


@subkernel
def list_tied(shop: Shop, edit: Edit, segment: int) -> None:
    """Fill `edit.tied`, with each one's start counted from this segment's."""
    slots, bookings = edit.sequences.slots, edit.sequences.bookings
    tied, state = edit.tied, edit.state
    state.tyings += 1
    tied[0].segment, tied[0].offset, tied[segment].listed_in = segment, 0, state.tyings
    visited, state.tied = 0, 1
    while visited < state.tied:
        entry, visited = tied[visited], visited + 1
        members = shop.segments[entry.segment]
        for operation in range(members.first, members.end):
            for later in (False, True):
                mate = mate_in_load(bookings, operation, later)
                if mate != NONE and tied[slots[mate].segment].listed_in != state.tyings:
                    tied[slots[mate].segment].listed_in, new = state.tyings, tied[state.tied]
                    new.segment = slots[mate].segment
                    new.offset = entry.offset + slots[operation].offset - slots[mate].offset
                    state.tied += 1
