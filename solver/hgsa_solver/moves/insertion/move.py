"""Anneals by insertion: make a move, re-time what it reaches, and accept it or take it back."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.arrays.crews import copy_crew, for_staffing
from hgsa_solver.arrays.objective import Score, evaluate, rise
from hgsa_solver.arrays.rules import CLASSIC_RULES, SHARING_RULES, WORKS_RULES, Rule
from hgsa_solver.arrays.shop import Plan, Shop, no_crews
from hgsa_solver.kernels.jit import NEVER, inline, kernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import uniform
from hgsa_solver.moves.insertion.drawing import FOR_APPOINTMENTS, Chain, make_move, new_chain
from hgsa_solver.moves.insertion.edit import Edit, begin, keep, load_edit, new_edit, take_back
from hgsa_solver.moves.insertion.forecast import Forecast, is_promising, new_forecast, reprice
from hgsa_solver.moves.insertion.retiming import holds, retime
from hgsa_solver.moves.insertion.strain import operation_dues
from hgsa_solver.moves.metropolis import HIGHEST_THRESHOLD, threshold
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import Position, Walk, get_score, keep_best, long_turn_work, step_to
from hgsa_solver.sequences.retiming import left_justified
from hgsa_solver.sequences.sequences import save

# What the completion times count for: in mean weights beside a sum, and in all beside the makespan.
_SUM_GUIDANCE, _MAKESPAN_GUIDANCE = 0.05, 0.3
_CHASES_DELAY = 0.15  # the share of the moves, while an appointment is late


class Workspace(NamedTuple):
    edit: Edit
    chain: Chain
    forecast: Forecast
    plan: Plan


class Insertion(Move):
    understands = (
        CLASSIC_RULES | (WORKS_RULES - {Rule.BULK}) | SHARING_RULES | {Rule.SUM, Rule.CHANGE_COSTS}
    )

    def __init__(self, walk: Walk) -> None:
        shop, urgency = walk.model.shop, _SUM_GUIDANCE * walk.model.mean_weight
        if shop.traits["by_makespan"]:
            urgency = _MAKESPAN_GUIDANCE / len(shop.products)
        edit = new_edit(shop, walk.plan, urgency, operation_dues(walk.model, walk.plan, walk.rng))
        old = walk.model.old_crews if walk.model.is_steady else None
        chain = new_chain(walk.position.stream, no_crews(shop) if old is None else old)
        self._shop = for_staffing(shop)
        forecast = new_forecast(walk.model, walk.plan)
        self._walk, self._space = walk, Workspace(edit, chain, forecast, walk.plan.copy())

    def turn(self, moves: int) -> Job[None]:
        walk, space = self._walk, self._space
        space.edit.sequences.by_start[:] = np.argsort(walk.plan.start, kind="stable")
        _anneal(self._shop, walk.position, space, walk.temperature, moves)
        # Round a stop, or a cycle of tied work, `retime` misses some chances to start sooner.
        if justified := left_justified(walk.model.shop, walk.plan):
            walk.go_to_if_better(justified)
        yield from ()


@kernel
def _anneal(shop: Shop, position: Position, space: Workspace, heat: float, moves: int) -> None:
    edit, status, traits, state = space.edit, position.status, shop.traits, space.edit.state
    load_edit(shop, edit, position.current)
    score, best = get_score(position.score), get_score(position.best_score)
    work, best_is_unsaved = long_turn_work(shop), False
    state.work, moves = 6 * len(shop.operations), status.moves + moves
    forecasts = not traits.by_makespan and not len(shop.baseline)  # it knows no cost of changes
    if forecasts:
        reprice(shop, edit, space.forecast)
    while state.work < work and status.moves < moves:
        status.moves += 1
        state.work += 40
        allowed = min(threshold(heat, position.stream), HIGHEST_THRESHOLD)
        makespan, end_by = NEVER, traits.horizon
        for_makespan = traits.by_makespan or score.cost <= status.least_value
        if for_makespan:
            leeway = (allowed + traits.change_cost) / status.tie_weight + status.mean_duration
            makespan, end_by = score.makespan, min(end_by, score.makespan + int(leeway))
        most = int(allowed) + traits.change_cost
        if traits.has_appointments and score.breaks and uniform(position.stream) < _CHASES_DELAY:
            makespan, end_by, most = FOR_APPOINTMENTS, traits.horizon, 4 * NEVER
        begin(edit, not for_makespan)
        new, accepted = score, make_move(shop, edit, space.chain, position, makespan)
        if accepted and forecasts and makespan == NEVER:
            accepted = is_promising(shop, edit, space.forecast, most, position.stream)
        accepted = accepted and retime(shop, edit, most, end_by, state.work + work)
        accepted = accepted and state.delay <= 0
        if accepted:
            new = _score(shop, position, space, score, allowed)
            worse_by = rise(new, score, status.least_value, status.tie_weight)
            accepted = worse_by + state.lateness + state.strain <= allowed and holds(shop, edit)
        if not accepted:
            take_back(shop, edit)
            continue
        # Saving is the one step whose cost grows with the plan, so it waits until the best is left.
        if best_is_unsaved and new > score:
            _save_as_it_was(edit, space.plan)
            keep_best(position, space.plan, score)
            state.work += len(shop.operations)
        best_is_unsaved = new < best or (best_is_unsaved and new == best)
        score, best = new, new if new < best else best
        keep(edit)
    save(edit.sequences, space.plan)
    step_to(position, space.plan, score)
    status.work += state.work


@inline
def _save_as_it_was(edit: Edit, plan: Plan) -> None:
    save(edit.sequences, plan)
    for index in range(edit.state.saved):
        operation, old = edit.trail[index], edit.old_slots[index]
        plan.start[operation], plan.end[operation] = old.start, old.end
        plan.mode[operation] = old.mode
        if edit.marks[operation].restaffed_in == edit.state.number:
            copy_crew(edit.old_crew, plan.crew, operation)


@inline
def _score(shop: Shop, position: Position, space: Workspace, old: Score, allowed: float) -> Score:
    """Changes to an old plan are counted only if the move might pay for them."""
    edit, makespan, last_has_moved = space.edit, old.makespan, False
    for index in edit.touched[: edit.state.touched]:
        makespan = max(makespan, edit.products[index].completion)
        last_has_moved |= edit.products[index].was == old.makespan
    if last_has_moved:
        makespan = shop.traits.fixed_end
        for index in range(len(edit.products)):
            makespan = max(makespan, edit.products[index].completion)
    value = makespan if shop.traits.by_makespan else old.value + edit.state.value
    if not len(shop.baseline) and not edit.state.delay:
        return Score(old.breaks, value, makespan, value)
    if value - old.value - shop.traits.change_cost > allowed and not old.breaks:
        return Score(1, value, makespan, value)
    save(edit.sequences, space.plan)
    edit.state.work += 5 * len(shop.operations)
    return evaluate(shop, space.plan, position.sheet)
