"""Puts one block into the earliest gaps that hold it (paper 3.4)."""

import numpy as np

from hgsa_solver.arrays.crews import staff_as_witness
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.decoding.batches import supplied_at
from hgsa_solver.decoding.fitting import find_crew, fit_mode, joins_a_load
from hgsa_solver.decoding.placer import CHANGEOVER_WEIGHT, JOINING_SAVES, Placer
from hgsa_solver.decoding.timetable import book, busy_until
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline
from hgsa_solver.timing.arcs import is_limited, may_end, may_start, must_start
from hgsa_solver.timing.modes import end_of

_THRIFTY_MISSES = 16  # before a member takes any machine that is free in time
_LEAPS = 12  # before a block stops stretching, and takes its witness's shape
_MISSES_IF_ENTANGLED = 6  # for each member: these may be pushing one another round in circles
_LARGEST_ENTANGLED = 64  # keeping members out of each other's way is quadratic
_MOST_SLIDES = 1_000_000


@inline
def fit_block(shop: Shop, placer: Placer, block: Record) -> None:
    """Write its earliest times into the plan, but not yet into the timetable."""
    too_entangled = block.entangled and block.end - block.first > _LARGEST_ENTANGLED
    only_slides = too_entangled or (block.rigid and block.end - block.first > 1)
    if only_slides or not _stretch(shop, placer, block):
        _slide(shop, placer, block)


@inline
def take_block(shop: Shop, placer: Placer, block: Record) -> None:
    for operation in range(block.first, block.end):
        book(shop, placer.timetable, placer.plan, operation)


@inline
def _stretch(shop: Shop, placer: Placer, block: Record) -> bool:
    """Place the members in turn. One that comes too late pushes back those that wait for it.

    Heating gets 0-4, and pressing must follow within 1, but the press is free only from 9. So the
    heating's `least_end` is 8, and its turn comes again: it gets 4-8, and the pressing 9.
    """
    operations, arcs = shop.operations, shop.arcs
    plan, least_end, policy = placer.plan, placer.least_end, placer.policy
    for operation in range(block.first, block.end):
        least_end[operation] = -NEVER
    turn, misses, most_misses = block.first, 0, _LEAPS * policy.patience + block.end - block.first
    if block.entangled:
        most_misses = _MISSES_IF_ENTANGLED * (block.end - block.first) + policy.patience // 4
    while turn < block.end:
        operation = operations[turn].in_turn
        own, ready, latest = operations[operation], placer.not_before[operation], NEVER
        for index in range(own.first_predecessor, own.end_predecessor):
            arc = arcs[index]
            if arc.batches == 1:  # for the others the mode decides
                ready = max(ready, may_start(arc, plan.end[arc.operation]))
            if is_limited(arc):
                latest = min(latest, must_start(arc, plan.end[arc.operation]))
        # At first the block rather waits than takes a slow or scarce machine.
        in_time = latest if misses >= min(_THRIFTY_MISSES, most_misses // 2) else NEVER
        start = _choose(shop, placer, block, operation, ready, in_time)
        if start > shop.traits.horizon:
            return False
        turn += 1
        if start <= latest:
            continue
        misses += 1
        if misses > most_misses:
            return False
        if misses % policy.patience == 0:
            start = _leap(shop, placer, plan.mode[operation], start)
        for index in range(own.first_predecessor, own.end_predecessor):
            arc = arcs[index]
            if is_limited(arc) and start > must_start(arc, plan.end[arc.operation]):
                least_end[arc.operation] = may_end(arc, start)
                turn = min(turn, operations[arc.operation].turn)
    return True


@inline
def _choose(
    shop: Shop, placer: Placer, block: Record, operation: int, ready: int, latest: int
) -> int:
    """Give the operation the mode that is least late, and then ends soonest for its price."""
    own, wish, plan = shop.operations[operation], placer.wish[operation], placer.plan
    first, last = (own.first_mode, own.end_mode - 1) if wish == NONE else (wish, wish)
    least_late, least_cost = 4 * NEVER, np.inf
    for index in range(first, last + 1):
        mode = shop.modes[index]
        start = supplied = soonest = max(ready, placer.least_end[operation] - mode.duration)
        if own.batched:
            start = supplied = max(soonest, supplied_at(shop, plan, own, mode, False, False))
        cost = placer.price[mode.machine] * mode.duration
        may_save = mode.changes_over or mode.recipe != NONE
        if least_late == 0 and not may_save and cost + start + mode.duration > least_cost:
            continue
        if mode.needs:
            start = find_crew(shop, placer, block, operation, mode, start)
        if supplied > soonest and mode.pauses and start <= shop.traits.horizon:
            # Now that its hours are known: it needs no batch while it pauses.
            sooner = max(soonest, supplied_at(shop, plan, own, mode, True, False))
            start = sooner if sooner < supplied else start
        start, added = fit_mode(shop, placer, block, own.turn, mode, start, False)
        if joins_a_load(placer, mode, start):
            cost *= 1 - JOINING_SAVES
        end, late = end_of(shop.stops, mode, start), max(start - latest, 0)
        cost += end + CHANGEOVER_WEIGHT * added
        if late < least_late or (late == least_late and cost < least_cost):
            least_late, least_cost = late, cost
            plan.start[operation], plan.end[operation], plan.mode[operation] = start, end, index
            for need in range(mode.needs):
                plan.crew[operation, need] = placer.crew[need]
    return int(plan.start[operation])


@inline
def _slide(shop: Shop, placer: Placer, block: Record) -> None:
    """Move the witness's shape later until every member fits.

    The witness heats in 0-4 and presses in 4-6. The oven is free from 3, so `shift` is 3. The press
    is wanted at 7 but free from 9, so `shift` is 5, and the heating is tried again, in 5-9.
    """
    operations, arcs, plan, shift = shop.operations, shop.arcs, placer.plan, -2 * NEVER
    for operation in range(block.first, block.end):
        own = operations[operation]
        shift = max(shift, placer.not_before[operation] - own.witness)
        for index in range(own.first_predecessor, own.end_predecessor):
            arc = arcs[index]
            if arc.batches == 1 and not block.first <= arc.operation < block.end:
                shift = max(shift, may_start(arc, plan.end[arc.operation]) - own.witness)
    # Unless members depend on where the others are, the one that missed is the best to try next.
    independent = block.rigid and not block.entangled
    turn, fitting, misses = block.first, 0, 0
    while fitting < block.end - block.first:
        operation = operations[turn].in_turn
        own = operations[operation]
        mode, wanted = shop.modes[own.witness_mode], own.witness + shift
        start = wanted
        for index in range(own.first_predecessor, 0 if block.rigid else own.end_predecessor):
            if arcs[index].batches == 1:
                start = max(start, may_start(arcs[index], plan.end[arcs[index].operation]))
        if mode.needs:
            staff_as_witness(shop, mode, placer.crew)
        if own.batched:
            start = max(start, supplied_at(shop, plan, own, mode, mode.pauses, block.rigid))
        start, _ = fit_mode(shop, placer, block, turn, mode, start, True)
        if misses == _MOST_SLIDES:  # a plan beyond the horizon is never returned
            start = wanted = shop.traits.horizon + 1
        if start == wanted:
            plan.start[operation], plan.mode[operation] = start, own.witness_mode
            plan.end[operation] = end_of(shop.stops, mode, start)
            for need in range(mode.needs):
                plan.crew[operation, need] = placer.crew[need]
            turn, fitting = turn + 1 if turn + 1 < block.end else block.first, fitting + 1
            continue
        misses += 1
        if misses % placer.policy.patience == 0:
            start = _leap(shop, placer, own.witness_mode, start)
        shift, fitting, turn = shift + start - wanted, 0, turn if independent else block.first


@inline
def _leap(shop: Shop, placer: Placer, mode: int, start: int) -> int:
    rows, spans = placer.timetable
    return max(start, (start + busy_until(spans, rows[shop.modes[mode].machine])) // 2)
