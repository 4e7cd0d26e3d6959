"""Gives work back to the people who had it in an earlier plan, wherever that changes no time."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import can_serve, copy_crew, for_staffing, staff
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.decoding.timetable import Timetable, empty_timetable, hold_crew, resource_row
from hgsa_solver.kernels.jit import NONE, kernel, subkernel
from hgsa_solver.timing.modes import earliest_start, end_of
from hgsa_solver.timing.stops import first_ending_after

_ROUNDS = 3  # in which single needs go back, since each can make room for another


def with_old_crews(shop: Shop, plan: Plan, old_crew: Ints) -> Plan:
    """`old_crew` has NONE where it knows of nobody.

    All go back at once, or two people who have swapped could not. Work that cannot go back
    looks for someone else who is free. Any that is still in another's way returns to its crew in
    the plan, until none is. That ends, at the worst, with the plan as it was.
    """
    kept, shop = plan._replace(crew=plan.crew.copy()), for_staffing(shop)
    _keep(shop, empty_timetable(shop), plan.crew, old_crew, kept, np.argsort(plan.start))
    return kept


@kernel
def _keep(shop: Shop, timetable: Timetable, new: Ints, old: Ints, plan: Plan, order: Ints) -> None:
    for operation in order:
        for index in range(shop.modes[plan.mode[operation]].needs):
            _try_in_time(shop, plan, operation, index, old[operation, index])
        hold_crew(shop, timetable, plan, operation, 1)
    for operation in order:
        mode = shop.modes[plan.mode[operation]]
        for index in range(mode.needs):
            need = shop.needs[mode.first_need + index]
            stands_in = plan.crew[operation, index] != old[operation, index]
            for resource in shop.candidates[need.first : need.end if stands_in else need.first]:
                if not _is_crowded(shop, timetable, plan, operation):
                    break
                _try_alone(shop, timetable, plan, operation, index, resource)
    gave_up = True
    while gave_up:
        gave_up = False
        for operation in order[::-1]:
            needs, differs = shop.modes[plan.mode[operation]].needs, False
            for index in range(needs):
                differs |= plan.crew[operation, index] != new[operation, index]
            if differs and _is_crowded(shop, timetable, plan, operation):
                hold_crew(shop, timetable, plan, operation, -1)
                copy_crew(new, plan.crew, operation)
                hold_crew(shop, timetable, plan, operation, 1)
                gave_up = True
    for step in range(_ROUNDS * len(order)):
        operation = order[step % len(order)]
        for index in range(shop.modes[plan.mode[operation]].needs):
            if old[operation, index] not in (NONE, plan.crew[operation, index]):
                _try_alone(shop, timetable, plan, operation, index, old[operation, index])


@subkernel
def _try_alone(
    shop: Shop, timetable: Timetable, plan: Plan, operation: int, index: int, resource: int
) -> None:
    for wanted in (resource, plan.crew[operation, index]):
        hold_crew(shop, timetable, plan, operation, -1)
        _try_in_time(shop, plan, operation, index, wanted)
        hold_crew(shop, timetable, plan, operation, 1)
        if not _is_crowded(shop, timetable, plan, operation):
            return


@subkernel
def _try_in_time(shop: Shop, plan: Plan, operation: int, index: int, resource: int) -> None:
    """Put the resource in the crew if it can serve, and its hours leave the times as they are."""
    mode = shop.modes[plan.mode[operation]]
    crew, start = plan.crew[operation], plan.start[operation]
    if resource != crew[index] and can_serve(shop, shop.needs[mode.first_need + index], resource):
        crew[index], other = resource, crew[index]
        staff(shop, mode, crew)
        fits = earliest_start(shop.stops, mode, start) == start
        if shop.operations[operation].batched and plan.end[operation] - start > mode.duration:
            # Other pauses would give its batches other times.
            fits &= shop.resources[resource].calendar == shop.resources[other].calendar
        if not (fits and end_of(shop.stops, mode, start) == plan.end[operation]):
            crew[index] = other


@subkernel
def _is_crowded(shop: Shop, timetable: Timetable, plan: Plan, operation: int) -> bool:
    mode, start, spans = shop.modes[plan.mode[operation]], plan.start[operation], timetable.spans
    for index in range(mode.needs):
        row = resource_row(shop, timetable, plan.crew[operation, index])
        setup_only = shop.needs[mode.first_need + index].setup_only
        end = start + mode.setup if setup_only else plan.end[operation]
        span = first_ending_after(spans, row.first, row.end, start)
        while row.capacity and spans[span].start < end:
            if spans[span].load > row.capacity:
                return True
            span += 1
    return False
