"""Anneals the order in which work enters a flow shop. From there on it is first come, first served.

No machine then stands idle while work waits for it, which a busy flow shop needs above all, and
which other moves reach only slowly: they would have to change every stage at once.
"""

import math
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.objective import Score, evaluate, rise
from hgsa_solver.arrays.rules import CLASSIC_RULES, Rule
from hgsa_solver.arrays.shop import Plan, Shop, block_starts
from hgsa_solver.coding.genes import Genes, positions
from hgsa_solver.decoding.decoder import any_mode, new_placer, place_genes
from hgsa_solver.decoding.placer import Placer
from hgsa_solver.decoding.timetable import Timetable, copy_changes, mark_all_changed
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import NEVER, Records, inline, kernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.metropolis import threshold
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import WORK_PER_TURN, Position, Walk, get_score, keep_best, put_score
from hgsa_solver.preparation import Model

_MOST_OPERATIONS = 20_000  # each move decodes them all
_SWAPS = 0.5  # the share of the moves that are no insertions


class Permutation(NamedTuple):
    order: Ints  # the blocks that wait for no other
    chromosome: Ints  # of the trial: those in their new order, and then the others as they arrive
    score: Ints
    first_successor: Ints  # of each block, in `successors`
    successors: Ints
    predecessors: Ints  # how many each block has
    waiting_for: Ints
    arrivals: Records
    placer: Placer  # its plan is the trial's
    held: Timetable  # before any gene
    tail: Ints


class FlowShopSearch(Move):
    """Like `ListScheduling`, it goes its own way until the Metropolis rule lets the walk follow."""

    understands = CLASSIC_RULES | {Rule.SUM}  # for a sum, it only decodes one of the first plans

    @staticmethod
    def suits(model: Model) -> bool:
        """Whether the problem is a flow shop in which work can queue between the stages."""
        count = len(model.shop.operations)
        queues = 2 * len(model.shop.blocks) > count
        return queues and count <= _MOST_OPERATIONS and model.stages is not None

    def __init__(self, walk: Walk, priority: Ints | None = None) -> None:
        model, shop, trial = walk.model, walk.model.shop, walk.plan.copy()
        count, (earlier, later) = len(shop.blocks), model.dsm.arcs.T
        predecessors = np.bincount(later, minlength=count)
        first = np.flatnonzero(predecessors == 0)
        if priority is None:
            genes = walk.genes
            priority = positions(genes.chromosome) if genes else block_starts(shop, walk.plan)
        placer, held = (
            new_placer(shop, trial, any_mode(shop), model.decoding_price) for _ in range(2)
        )
        self._walk = walk
        self._permutation = Permutation(
            order=first[np.argsort(priority[first], kind="stable")],
            chromosome=np.empty(count, np.int64),
            score=np.zeros(len(Score._fields), np.int64),
            first_successor=np.searchsorted(earlier, np.arange(count + 1)),
            successors=later.copy(),
            predecessors=predecessors,
            waiting_for=predecessors.copy(),
            arrivals=new_heap(count),
            placer=placer,
            held=held.timetable,
            tail=model.paths.tail,
        )
        _anneal(shop, walk.position, self._permutation, 0)

    @property
    def decoded(self) -> tuple[Plan, Genes]:
        """Of its present order."""
        state = self._permutation
        return state.placer.plan, Genes(state.chromosome.copy(), state.placer.wish)

    def turn(self, moves: int) -> Job[None]:
        walk, old = self._walk, Score(*self._permutation.score.tolist())
        _anneal(walk.model.shop, walk.position, self._permutation, moves)
        walk.follow(old, *self.decoded)
        yield from ()


@kernel
def _anneal(shop: Shop, position: Position, state: Permutation, moves: int) -> None:
    """Leave the plan and the chromosome of the order that it ends with in the trial."""
    status, order, policy = position.status, state.order, state.placer.policy
    until, moves, last = status.work + 2 * WORK_PER_TURN, status.moves + moves, False
    while not last:
        old = get_score(state.score)
        last = status.work > until or status.moves >= moves
        for index in range(len(order)):
            state.chromosome[index] = order[index]
        allowed, end_by, probes = math.inf, 4 * NEVER, policy.probes
        if not last:
            status.moves += 1
            _rearrange(state.chromosome[: len(order)], position.stream)
            allowed = threshold(status.temperature, position.stream)
            if shop.traits.by_makespan:
                end_by = old.makespan + int(min(allowed, NEVER))
        if _dispatch(shop, state, end_by):
            new = evaluate(shop, state.placer.plan, position.sheet)
            if rise(new, old, status.least_value, status.tie_weight) <= allowed:
                for index in range(len(order)):
                    order[index] = state.chromosome[index]
                put_score(state.score, new)
                keep_best(position, state.placer.plan, new)
        status.work += 100 + 20 * (policy.probes - probes)


@inline
def _rearrange(order: Ints, stream: Stream) -> None:
    one, other = below(stream, len(order)), below(stream, len(order))
    if uniform(stream) < _SWAPS:
        order[one], order[other] = order[other], order[one]
        return
    step = 1 if one < other else -1
    for index in range(one, other, step):
        order[index], order[index + step] = order[index + step], order[index]


@inline
def _dispatch(shop: Shop, state: Permutation, end_by: int) -> bool:
    """Decode the permutation. False as soon as the plan is sure to end after `end_by`."""
    chromosome, plan, waiting_for, size = state.chromosome, state.placer.plan, state.waiting_for, 0
    mark_all_changed(state.held)
    copy_changes(state.held, state.placer.timetable)
    for block in range(len(chromosome)):
        waiting_for[block] = state.predecessors[block]
    for index in range(len(chromosome)):
        if index >= len(state.order):
            chromosome[index] = state.arrivals[0].item
            size = pop(state.arrivals, size)
        place_genes(shop, state.placer, chromosome, index, index + 1)
        block, end = chromosome[index], -NEVER
        for operation in range(shop.blocks[block].first, shop.blocks[block].end):
            end = max(end, plan.end[operation])
            if plan.end[operation] + state.tail[operation] > end_by:
                return False
        for entry in range(state.first_successor[block], state.first_successor[block + 1]):
            later = state.successors[entry]
            waiting_for[later] -= 1
            if waiting_for[later] == 0:
                size = push(state.arrivals, size, end, later)
    return True
