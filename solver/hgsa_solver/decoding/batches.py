"""When the transfer batches that an operation gets let it start."""

from hgsa_solver.arrays.crews import staff
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NEVER, Record, outline
from hgsa_solver.timing.arcs import start_in_batches
from hgsa_solver.timing.batches import start_for_handovers


@outline
def supplied_at(
    shop: Shop, plan: Plan, own: Record, mode: Record, pauses: bool, rigid: bool
) -> int:
    """Unless the mode `pauses`, this holds for any crew. A `rigid` block's own arcs
    always hold."""
    ready = -4 * NEVER
    if own.end_handover > own.first_handover:
        handovers = shop.handovers[own.first_handover : own.end_handover]
        ready = start_for_handovers(shop.stops, handovers, mode, pauses)
    for arc in shop.arcs[own.first_predecessor : own.end_predecessor]:
        if arc.batches > 1 and not (rigid and shop.operations[arc.operation].block == own.block):
            first = shop.modes[plan.mode[arc.operation]]
            start, end = plan.start[arc.operation], plan.end[arc.operation]
            if first.needs and first.resumable:  # a trial since then may have given it other hours
                staff(shop, first, plan.crew[arc.operation])
            ready = max(ready, start_in_batches(shop.stops, arc, first, start, end, mode, pauses))
    return ready
