"""Finds a load that an operation can join. One that finds none opens its own in a gap."""

from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import Record, Records, outline, subkernel
from hgsa_solver.timing.modes import earliest_start, ready_for
from hgsa_solver.timing.stops import first_ending_after


@outline
def next_load(
    shop: Shop, spans: Records, row: Record, mode: Record, start: int, until: int, policy: Record
) -> int:
    """The start of the first that has room for the mode, from `start` on, or else `until`.

    As in a search for a gap, it skips half of the rest whenever its patience runs out.
    """
    index = first_ending_after(spans, row.first, row.end, start)
    high = first_ending_after(spans, index, row.end, until)
    leap_at = index + policy.patience
    while index < high:
        load = spans[index]
        has_room = load.load + mode.size <= row.room and load.start >= start
        if has_room and shop.modes[load.opening].recipe == mode.recipe:
            policy.probes += 1
            if _suits(shop, spans, row, index, mode):
                return int(load.start)
        if index == leap_at:
            index += (high - index) // 2
            leap_at = index + policy.patience
            policy.probes += policy.patience // 16
        index += 1
    return until


@subkernel
def _suits(shop: Shop, spans: Records, row: Record, index: int, mode: Record) -> bool:
    """Its crew must be at work then. And fixed loads may have left no time to change over, which
    they need once other work is in one of them."""
    load, stops, modes = spans[index], shop.stops, shop.modes
    if earliest_start(stops, mode, load.start) != load.start:
        return False
    for later in range(max(index, row.first + 1), min(index + 2, row.end)):
        first = mode if later > index else modes[spans[later - 1].closing]
        second = mode if later == index else modes[spans[later].opening]
        if ready_for(stops, shop.pairs, first, spans[later - 1].end, second) > spans[later].start:
            return False
    return True


@subkernel
def load_at(spans: Records, row: Record, start: int) -> int:
    """The size of the load that starts then, or 0."""
    index = first_ending_after(spans, row.first, row.end, start)
    return int(spans[index].load if index < row.end and spans[index].start == start else 0)


@outline
def clear_of_members(
    shop: Shop, plan: Plan, low: int, high: int, mode: Record, start: int, room: int, in_order: bool
) -> int:
    """`start`, if the mode can share a load or keep apart from the members in turns `low:high`,
    and otherwise the next start to try. `room` is what the timetable has left then."""
    stops, pairs, end = shop.stops, shop.pairs, start + mode.duration
    for turn in range(high - 1, low - 1, -1):
        member = shop.operations[turn].in_turn
        other, begins = shop.modes[plan.mode[member]], plan.start[member]
        if other.machine != mode.machine or other.duration == 0:
            continue
        alike = other.recipe == mode.recipe
        ready = ready_for(stops, pairs, other, plan.end[member], mode)
        if alike and begins == start:
            room -= other.size
            if room < mode.size:
                return ready
        elif ready > start and ready_for(stops, pairs, mode, end, other) > begins:
            return int(begins if alike and begins > start else ready)
        elif in_order:
            break
    return start
