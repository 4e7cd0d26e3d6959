"""Finds the people and tools for one mode, and the first time at which they all have room."""

from hgsa_solver.arrays.crews import staff
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.decoding.placer import Placer
from hgsa_solver.decoding.timetable import next_place, resource_row
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline, subkernel
from hgsa_solver.timing.modes import earliest_start, end_of

NO_ROOM = 2 * NEVER  # in place of a start


@inline
def choose_crew(
    shop: Shop, placer: Placer, block: Record, turn: int, mode: Record, start: int
) -> int:
    """Fill each place of the placer's crew that has NONE with whoever lets the work end soonest,
    and return a start before which the crew is not free.

    The need with the fewest candidates chooses first. Candidates are listed with the least sought
    after first, so the only one who can mill is not taken for work that anyone can do.
    """
    crew = placer.crew
    for step in range(mode.needs):
        index = shop.needs[mode.first_need + step].in_turn
        need, wished = shop.needs[mode.first_need + index], crew[index]
        ideal = end_of(shop.stops, mode, start)
        chosen, best, best_end, hours = NONE, NO_ROOM, 4 * NEVER, NONE
        for entry in range(need.first, need.end if wished == NONE else need.first + 1):
            crew[index] = shop.candidates[entry] if wished == NONE else wished
            if shop.resources[crew[index]].calendar != hours:
                hours = shop.resources[crew[index]].calendar
                staff(shop, mode, crew)
            begins = room_for(shop, placer, block, turn, mode, index, start)
            if begins + mode.duration < best_end:
                end = end_of(shop.stops, mode, begins)
                if end < best_end:
                    chosen, best, best_end = crew[index], begins, end
                if end <= ideal:
                    break
        crew[index], start = chosen, best
        staff(shop, mode, crew)
    return start


@subkernel
def room_for(
    shop: Shop, placer: Placer, block: Record, turn: int, mode: Record, index: int, start: int
) -> int:
    """The earliest start at which one need's resource has room, beside the mode's other needs and
    the block's members before this turn."""
    timetable, policy, crew = placer.timetable, placer.policy, placer.crew
    row, need = resource_row(shop, timetable, crew[index]), shop.needs[mode.first_need + index]
    policy.probes += 1
    if row.capacity == 0:
        return earliest_start(shop.stops, mode, start)
    amount = at_the_start = taken = 0
    for other in range(mode.needs):
        if crew[other] == crew[index]:
            sibling = shop.needs[mode.first_need + other]
            at_the_start += sibling.amount
            amount += sibling.amount if need.setup_only or not sibling.setup_only else 0
    if at_the_start > row.capacity or start >= NO_ROOM:
        return NO_ROOM
    if need.setup_only and mode.setup == 0:  # as in the mirror
        return start
    length, spans = mode.setup if need.setup_only else 0, timetable.spans
    while True:
        others = amount + taken - 1
        start = next_place(shop.stops, spans, row, mode, start, length, others, policy.patience)
        if turn == block.first or not block.entangled:
            return start
        end = start + length if length else end_of(shop.stops, mode, start)
        held, clear_at = _held_by_members(shop, placer.plan, block, turn, crew[index], start, end)
        if held <= taken:
            return start
        start, taken = (start, held) if amount + held <= row.capacity else (clear_at, 0)


@inline
def _held_by_members(
    shop: Shop, plan: Plan, block: Record, turn: int, resource: int, start: int, end: int
) -> tuple[int, int]:
    """How much of the resource they hold in this time, and when the first of them lets go."""
    held, clear_at = 0, 4 * NEVER
    for earlier in range(block.first, turn):
        member = shop.operations[earlier].in_turn
        mode, begins = shop.modes[plan.mode[member]], plan.start[member]
        for index in range(mode.needs):
            need = shop.needs[mode.first_need + index]
            until = begins + mode.setup if need.setup_only else plan.end[member]
            if plan.crew[member, index] == resource and begins < end and start < until:
                held, clear_at = held + need.amount, min(clear_at, until)
    return held, clear_at
