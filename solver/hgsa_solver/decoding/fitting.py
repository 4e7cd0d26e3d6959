"""Finds the earliest start of one mode at which its machine and its crew all have room.

The timetable does not hold the earlier members of its block yet, so those are read from the plan.
"""

from hgsa_solver.arrays.crews import staff
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.decoding.crews import choose_crew, room_for
from hgsa_solver.decoding.loads import clear_of_members, load_at, next_load
from hgsa_solver.decoding.placer import Placer
from hgsa_solver.decoding.timetable import busy_until, next_gap, next_place, resource_row
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline, subkernel
from hgsa_solver.timing.modes import earliest_start, end_of, ready_for

_MISSES_IN_A_ROUND = 4  # what asking a machine and all of a crew counts for, against the patience


@inline
def fit_mode(
    shop: Shop, placer: Placer, block: Record, turn: int, mode: Record, start: int, in_order: bool
) -> tuple[int, int]:
    """Its start with the placer's crew, and the changeover time that it adds. `in_order` says that
    no earlier member starts later."""
    rounds = 0
    while True:
        free, added = _fit_machine(shop, placer, block, turn, mode, start, in_order)
        if mode.needs == 0:
            return free, added
        start = free
        for index in range(mode.needs):
            start = room_for(shop, placer, block, turn, mode, index, start)
        if start == free or start > NEVER:
            return start, added
        rounds += 1
        start = _leap_with_crew(shop, placer, mode, start, rounds)


@subkernel
def find_crew(
    shop: Shop, placer: Placer, block: Record, operation: int, mode: Record, start: int
) -> int:
    """Staff the mode with those who are free when its machine is, and return when that is."""
    crew, turn, rounds = placer.crew, shop.operations[operation].turn, 0
    while True:
        is_settled = True
        for index in range(mode.needs):
            need, crew[index] = shop.needs[mode.first_need + index], NONE
            if need.end - need.first == 1:
                crew[index] = shop.candidates[need.first]
            elif placer.wish[operation] != NONE:
                crew[index] = placer.wished_crew[operation, index]
            is_settled &= crew[index] != NONE
        staff(shop, mode, crew)
        if is_settled:
            return start
        free, _ = _fit_machine(shop, placer, block, turn, mode, start, False)
        start = choose_crew(shop, placer, block, turn, mode, free)
        if start == free or start > shop.traits.horizon:
            return start
        rounds += 1
        start = _leap_with_crew(shop, placer, mode, start, rounds)


@inline
def joins_a_load(placer: Placer, mode: Record, start: int) -> bool:
    rows, spans = placer.timetable
    return bool(mode.recipe != NONE and load_at(spans, rows[mode.machine], start) > 0)


@inline
def _leap_with_crew(shop: Shop, placer: Placer, mode: Record, start: int, rounds: int) -> int:
    """Holders that are seldom free together would otherwise pass each other through every gap."""
    if rounds % (1 + placer.policy.patience // _MISSES_IN_A_ROUND):
        return start
    rows, spans = placer.timetable
    busy = busy_until(spans, rows[mode.machine])
    for resource in placer.crew[: mode.needs]:
        busy = max(busy, busy_until(spans, resource_row(shop, placer.timetable, resource)))
    return max(start, (start + busy) // 2)


@inline
def _fit_machine(
    shop: Shop, placer: Placer, block: Record, turn: int, mode: Record, start: int, in_order: bool
) -> tuple[int, int]:
    """`fit_mode`, for its machine alone."""
    (rows, spans), plan = placer.timetable, placer.plan
    row, policy, taken, added = rows[mode.machine], placer.policy, 0, 0
    while True:
        policy.probes += 1
        if mode.duration == 0 or row.capacity == 0:
            return earliest_start(shop.stops, mode, start), 0
        if row.capacity == 1:
            gap, added = next_gap(shop, spans, row, mode, start, policy.patience)
            start = next_load(shop, spans, row, mode, start, gap, policy) if row.room else gap
            added = added if start == gap else 0
        else:
            start = next_place(shop.stops, spans, row, mode, start, 0, taken, policy.patience)
        if not block.entangled:
            return start, added
        policy.probes += (turn - block.first) // 8
        if row.room:
            tried, room = start, row.room - load_at(spans, row, start)
            start = clear_of_members(shop, plan, block.first, turn, mode, start, room, in_order)
            if start == tried:
                return start, added
            continue
        clashes, clear_at = _clashes(shop, plan, block.first, turn, mode, start, in_order)
        if clashes <= taken:
            return start, added
        start, taken = (start, clashes) if clashes < row.capacity else (clear_at, 0)


@subkernel
def _clashes(
    shop: Shop, plan: Plan, first: int, turn: int, mode: Record, start: int, in_order: bool
) -> tuple[int, int]:
    """How many earlier members are in the mode's way, and when the first of them is out of it."""
    stops, pairs, end = shop.stops, shop.pairs, end_of(shop.stops, mode, start)
    clashes, clear_at = 0, 4 * NEVER
    for earlier in range(turn - 1, first - 1, -1):
        member = shop.operations[earlier].in_turn
        other = shop.modes[plan.mode[member]]
        if other.machine != mode.machine or other.duration == 0:
            continue
        ready = ready_for(stops, pairs, other, plan.end[member], mode)
        if ready > start and ready_for(stops, pairs, mode, end, other) > plan.start[member]:
            clashes, clear_at = clashes + 1, min(clear_at, ready)
        if in_order and shop.machines[mode.machine].capacity == 1:
            break
    return clashes, clear_at
