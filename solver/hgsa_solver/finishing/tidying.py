"""Lowers the changeover time of a plan by annealing, with no product past its allowance.

A move takes a run of one family to the side of other work, mostly of that family. Its changeovers
are known before anything is re-timed, so most moves end there.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import for_staffing
from hgsa_solver.arrays.objective import Scoresheet, evaluate, new_scoresheet
from hgsa_solver.arrays.shop import Plan, Shop, with_traits
from hgsa_solver.kernels.jit import NONE, inline, kernel, signed, subkernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import Stream, below, new_stream, uniform
from hgsa_solver.moves.insertion.drawing import change_machine
from hgsa_solver.moves.insertion.edit import Edit, begin, keep, load_edit, new_edit, take_back
from hgsa_solver.moves.insertion.retiming import holds, retime
from hgsa_solver.moves.insertion.shifting import OVERLAPPED, mode_on, reassign, shift
from hgsa_solver.moves.insertion.staffing import carry_crew
from hgsa_solver.moves.insertion.strain import no_dues
from hgsa_solver.moves.metropolis import threshold
from hgsa_solver.moves.walk import WORK_PER_TURN, WORK_TO_LOAD
from hgsa_solver.sequences.sequences import save
from hgsa_solver.timing.changeovers import changeover

_WORK_PER_MOVER, _MOST_WORK = 200_000, 40_000_000
_TURNS_AT_LEAST = 8
_HEAT = 0.2  # at first, in mean changeovers
_JOINS_ITS_LIKE, _TAKES_THE_NEXT, _LOOKS_FURTHER = 0.7, 0.8, 0.6
_GOES_ELSEWHERE = 0.15  # another machine may have no work to join, or no changeovers
_LONGEST_RUN = 32


class _Workspace(NamedTuple):
    edit: Edit
    movers: Ints  # by family, and then by start
    changeover_to: Ints  # each operation
    run: Ints
    stack: Ints
    sheet: Scoresheet
    stream: Stream


def tidying_work(shop: Shop) -> int:
    return min(_WORK_PER_MOVER * len(_movers(shop)), _MOST_WORK)


def tidied(
    shop: Shop, plan: Plan, complete_by: Ints, rng: np.random.Generator, spent: Callable[[], float]
) -> Job[Plan]:
    """It ends when its work is done, or when the share of its time that is `spent` reaches 1."""
    shop, movers, budget = _charging(shop, complete_by), _movers(shop), tidying_work(shop)
    best, plan, count = plan, plan.copy(), len(plan.start)
    edit = new_edit(shop, plan, 0.0, no_dues(shop))
    run, stack = np.empty((2, _LONGEST_RUN), np.int64)
    space = _Workspace(
        edit, movers, np.empty(count, np.int64), run, stack, new_scoresheet(shop), new_stream(rng)
    )
    least, work = _anneal(shop, space, plan, 0.0, 0), 0
    heat = _HEAT * least / max(int(np.count_nonzero(space.changeover_to)), 1)
    turn = min(max(WORK_PER_TURN, WORK_TO_LOAD * count), budget // _TURNS_AT_LEAST)
    families = shop.modes["family"][plan.mode]
    while least and budget and (done := max(work / budget, spent())) < 1:
        movers[:] = movers[np.lexsort((plan.start[movers], families[movers]))]
        edit.sequences.by_start[:] = np.argsort(plan.start, kind="stable")
        total = _anneal(shop, space, plan, heat * max(1 - 1.5 * done, 0), turn)
        best, least = (plan.copy(), total) if total < least else (best, least)
        work += turn
        yield
    return best


def _movers(shop: Shop) -> Ints:
    changes_over = np.logical_or.reduceat(shop.modes["changes_over"], shop.operations["first_mode"])
    return np.flatnonzero(changes_over & (shop.operations["product"] != NONE))


def _charging(shop: Shop, complete_by: Ints) -> Shop:
    """The shop in which a plan has the value 0 if it keeps the allowances."""
    products = shop.products.copy()
    products["weight"], products["charged_from"] = 1, complete_by
    return with_traits(for_staffing(shop), by_makespan=False)._replace(products=products)


@kernel
def _anneal(shop: Shop, space: _Workspace, plan: Plan, heat: float, work: int) -> int:
    """Returns the changeover time of the plan that it leaves."""
    edit, state, total = space.edit, space.edit.state, 0
    load_edit(shop, edit, plan)
    for operation in range(len(plan.start)):
        space.changeover_to[operation] = _changeover_to(shop, edit, operation)
        total += space.changeover_to[operation]
    most, state.work = evaluate(shop, plan, space.sheet)[:2], 0
    while state.work < work:
        state.work += 40
        begin(edit, False)
        is_kept, rise = _move_a_run(shop, space), 0
        for operation in edit.trail[: state.saved]:
            rise += _changeover_to(shop, edit, operation) - space.changeover_to[operation]
        state.work += 10 * state.saved
        is_kept = (
            is_kept
            and rise <= threshold(heat, space.stream)
            and retime(shop, edit, 0, shop.traits.horizon, state.work + work)
            and max(state.value, state.delay) <= 0
            and holds(shop, edit)
        )
        if is_kept and len(shop.baseline):
            save(edit.sequences, plan)
            state.work += 5 * len(plan.start)
            is_kept = evaluate(shop, plan, space.sheet)[:2] <= most
        if not is_kept:
            take_back(shop, edit)
            continue
        for operation in edit.trail[: state.saved]:
            space.changeover_to[operation] = _changeover_to(shop, edit, operation)
        total += rise
        keep(edit)
    save(edit.sequences, plan)
    return total


@subkernel
def _changeover_to(shop: Shop, edit: Edit, operation: int) -> int:
    slots, booking = edit.sequences.slots, edit.sequences.bookings[operation]
    mode = shop.modes[slots[operation].mode]
    if booking.previous == NONE or booking.joins or not mode.changes_over:
        return 0
    return changeover(shop.pairs, shop.modes[slots[booking.previous].mode], mode)


@inline
def _move_a_run(shop: Shop, space: _Workspace) -> bool:
    edit, stream = space.edit, space.stream
    slots, bookings = edit.sequences.slots, edit.sequences.bookings
    index = below(stream, len(space.movers))
    operation, anchor = space.movers[index], _draw_anchor(space, index)
    if uniform(stream) < _GOES_ELSEWHERE:
        return change_machine(shop, edit, signed(operation), stream)
    if anchor in (NONE, operation) or NONE in (bookings[anchor].place, bookings[operation].place):
        return False
    later, beside = slots[anchor].start > slots[operation].start, slots[anchor]
    start = (beside.end if uniform(stream) < 0.5 else beside.start) - later
    machine, place = shop.modes[beside.mode].machine, bookings[anchor].place
    # The farthest goes first, so that each of the others passes it.
    for step in range(_take_run(shop, space, operation, anchor, later) - 1, -1, -1):
        mover = space.run[step]
        if not shift(shop, edit, space.stack, mover, start, later, OVERLAPPED):
            return False
        if bookings[mover].place != place:
            mode = mode_on(shop, mover, machine)
            if mode == NONE or (
                shop.traits.has_needs and not carry_crew(shop, edit, mover, mode, start, stream)
            ):
                return False
            reassign(shop, edit, mover, mode, place, start + later)
    return True


@inline
def _draw_anchor(space: _Workspace, index: int) -> int:
    bookings, stream = space.edit.sequences.bookings, space.stream
    anchor, later = space.movers[index], uniform(stream) < 0.5
    by_family = uniform(stream) < _JOINS_ITS_LIKE
    while True:
        if by_family:
            index += 1 if later else -1
            anchor = space.movers[index] if 0 <= index < len(space.movers) else NONE
        else:
            anchor = bookings[anchor].next if later else bookings[anchor].previous
        if anchor == NONE or uniform(stream) > _LOOKS_FURTHER:
            return int(anchor)


@inline
def _take_run(shop: Shop, space: _Workspace, operation: int, anchor: int, later: bool) -> int:
    """The operation, and some of its family that lie beyond it as the anchor sees them."""
    slots, bookings = space.edit.sequences.slots, space.edit.sequences.bookings
    family, size = shop.modes[slots[operation].mode].family, 0
    takes_all = uniform(space.stream) < 0.5
    while True:
        space.run[size], size = operation, size + 1
        operation = bookings[operation].previous if later else bookings[operation].next
        if operation in (NONE, anchor) or size == len(space.run):
            return size
        if shop.modes[slots[operation].mode].family != family:
            return size
        if not takes_all and uniform(space.stream) > _TAKES_THE_NEXT:
            return size
