"""Double justification: shift a few blocks in a plan's order, and decode it backward and forward.

Scarce resources make a plan a packing, and each pass closes the gaps that the other has left. It is
what `forward_backward.py` does, in one kernel and with smaller changes, so it can be annealed.
"""

import math
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import for_staffing
from hgsa_solver.arrays.objective import evaluate, rise
from hgsa_solver.arrays.rules import CLASSIC_RULES, SHARING_RULES, WORKS_RULES, Rule
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.coding.dsm import Dsm, code_into
from hgsa_solver.decoding.decoder import any_mode, call_decoder, new_placer
from hgsa_solver.decoding.placer import Placer
from hgsa_solver.decoding.timetable import (
    Timetable,
    copy_changes,
    empty_timetable,
    mark_all_changed,
)
from hgsa_solver.kernels.heap import new_heap
from hgsa_solver.kernels.jit import NEVER, NONE, Records, inline, kernel, signed, subkernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.metropolis import threshold
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import WORK_PER_TURN, Position, Walk, get_score, meets_bound, step_to
from hgsa_solver.preparation import Model

_TIED_TO_A_TIME = frozenset({Rule.DEADLINES, Rule.APPOINTMENTS})
_MOST_OPERATIONS = 2_500  # a move is not interrupted
_SHIFTS_ANOTHER = 0.6
_FARTHEST = 8.0  # mean durations by which a block is shifted
_COOLNESS = 0.25  # a move decodes everything, so there are too few to recover from the full heat
_TIE_BITS = 4  # of a priority, which are random


class _Pass(NamedTuple):
    shop: Shop
    dsm: Dsm
    placer: Placer


class _Workspace(NamedTuple):
    empty: Timetable
    priority: Ints
    waiting_for: Ints
    next_gene: Ints
    ready: Records
    chromosome: Ints


class Justification(Move):
    understands = (CLASSIC_RULES | WORKS_RULES | SHARING_RULES) - _TIED_TO_A_TIME

    @staticmethod
    def suits(model: Model) -> bool:
        is_packing = bool(model.rules & {Rule.NEEDS, *SHARING_RULES})
        return is_packing and len(model.shop.operations) <= _MOST_OPERATIONS

    def __init__(self, walk: Walk) -> None:
        model, wish = walk.model, any_mode(walk.model.shop)

        def one_way(shop: Shop, dsm: Dsm) -> _Pass:
            shop, plan = for_staffing(shop), walk.plan.copy()
            return _Pass(shop, dsm, new_placer(shop, plan, wish, model.decoding_price))

        self._walk, self._forward = walk, one_way(model.shop, model.dsm)
        self._backward = one_way(model.mirror, model.reverse_dsm)
        priority, waiting_for, next_gene, chromosome = np.empty(
            (4, len(model.shop.blocks)), np.int64
        )
        empty, ready = empty_timetable(model.shop), new_heap(len(priority))
        self._space = _Workspace(empty, priority, waiting_for, next_gene, ready, chromosome)

    def turn(self, moves: int) -> Job[None]:
        walk = self._walk
        self._backward.placer.not_before[:] = -walk.score.makespan
        _anneal(self._forward, self._backward, self._space, walk.position, moves)
        yield from ()


@kernel
def _anneal(
    forward: _Pass, backward: _Pass, space: _Workspace, position: Position, moves: int
) -> None:
    status, stream, shop, wish = position.status, position.stream, forward.shop, forward.placer.wish
    until, moves = status.work + WORK_PER_TURN, status.moves + moves
    while status.work < until and status.moves < moves and not meets_bound(position):
        status.moves += 1
        for operation in range(len(wish)):
            wish[operation] = position.current.mode[operation]
        _last_first(shop, position.current, space.priority, stream)
        while True:
            index = below(stream, len(shop.blocks))
            reach = status.mean_duration * math.pow(_FARTHEST, uniform(stream))
            space.priority[index] += int((2 * uniform(stream) - 1) * reach * (1 << _TIE_BITS))
            for operation in range(shop.blocks[index].first, shop.blocks[index].end):
                wish[operation] = NONE
            if uniform(stream) > _SHIFTS_ANOTHER:
                break
        status.work += _decode(backward, space)
        _last_first(shop, backward.placer.plan, space.priority, stream)
        for operation in range(len(wish)):
            wish[operation] = backward.placer.plan.mode[operation]
        status.work += _decode(forward, space)
        new = evaluate(shop, forward.placer.plan, position.sheet)
        worse_by = rise(new, get_score(position.score), status.least_value, status.tie_weight)
        if worse_by <= threshold(_COOLNESS * status.temperature, stream):
            step_to(position, forward.placer.plan, new)


@inline
def _last_first(shop: Shop, plan: Plan, priority: Ints, stream: Stream) -> None:
    """The order for the pass that goes the other way."""
    for index in range(len(priority)):
        end = -NEVER
        for operation in range(shop.blocks[index].first, shop.blocks[index].end):
            end = max(end, plan.end[operation])
        priority[index] = (-end << _TIE_BITS) + below(stream, 1 << _TIE_BITS)


@subkernel
def _decode(way: _Pass, space: _Workspace) -> int:
    """Return the work done."""
    done, count, probes = signed(0), len(space.chromosome), way.placer.policy.probes
    code_into(
        way.dsm, space.priority, space.waiting_for, space.next_gene, space.ready, space.chromosome
    )
    mark_all_changed(space.empty)
    copy_changes(space.empty, way.placer.timetable)
    while done < count:
        done = call_decoder(way.shop, way.placer, space.chromosome, done, count)
    return int(20 * count + 12 * (way.placer.policy.probes - probes))
