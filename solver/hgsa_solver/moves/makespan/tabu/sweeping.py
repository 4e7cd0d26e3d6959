"""The tabu search of a large plan, one section of time after another.

What comes before a section keeps its heads, and what comes after it keeps its tails. So the longest
path through it is exact, and a step costs the same however large the plan is.
"""

from typing import NamedTuple

import numpy as np

from hgsa_solver.arrays.objective import Score
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NEVER, NONE, Record, Records, inline, kernel, new_record, record
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.makespan.tabu.graph import (
    GRAPH_RULES,
    Graph,
    insert,
    new_graph,
    retime,
    save_graph,
)
from hgsa_solver.moves.makespan.tabu.neighbourhood import Tabu, new_tabu
from hgsa_solver.moves.makespan.tabu.section import focus, restart, widen
from hgsa_solver.moves.makespan.tabu.steps import choose_move, critical_path, make_move
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import Position, Walk, get_score, long_turn_work, step_to
from hgsa_solver.preparation import Model

_SIZE, _SIZE_FOR_EACH_PLACE = 600, 2  # in operations
_FEWEST_SECTIONS = 2.5
_TENURE = 3.0  # short, because a visit is, and its worsening moves are undone
_PATIENCE, _MOST_STEPS = 100, 1000  # of one visit: with no gain, and in all

_UNDO = record(operation="i8", mode="i8", place="i8", previous="i8")
_COURSE = record(first="i8", end="i8", low="i8", size="i8")


class _Sweep(NamedTuple):
    course: Record  # the ranks to sweep, and the next section
    undo: Records  # the moves since the section was last at its best
    found: Plan


def section_size(shop: Shop) -> int:
    return _SIZE + _SIZE_FOR_EACH_PLACE * int(shop.traits["places"])


class SectionSearch(Move):
    """It sweeps the walk's part of the plan, from anywhere in it."""

    understands = GRAPH_RULES

    @staticmethod
    def suits(model: Model) -> bool:
        return len(model.shop.operations) >= _FEWEST_SECTIONS * section_size(model.shop)

    def __init__(self, walk: Walk) -> None:
        shop, part, size = walk.model.shop, walk.part, section_size(walk.model.shop)
        course = new_record(_COURSE, first=part.start, end=part.stop, size=size)
        course["low"] = walk.rng.integers(part.start, part.stop) - size // 2
        self._walk, self._graph, self._version = walk, new_graph(shop), NONE
        self._tabu = new_tabu(shop, _TENURE, walk.position.stream)
        self._sweep = _Sweep(course, np.zeros(_MOST_STEPS, _UNDO), walk.plan.copy())

    def turn(self, moves: int) -> Job[None]:
        walk, shop = self._walk, self._walk.model.shop
        if walk.status["version"] != self._version:
            restart(walk, self._graph)
        taken = _run(shop, walk.position, self._graph, self._tabu, self._sweep, moves)
        self._version = walk.status["version"] if taken else NONE
        yield from ()


@kernel
def _run(
    shop: Shop, position: Position, graph: Graph, tabu: Tabu, sweep: _Sweep, moves: int
) -> bool:
    """Return whether the walk has taken the graph's plan."""
    choice, count, first_step = tabu.choice, len(graph.order), tabu.choice.step
    choice.work, last_step = 4 * count, first_step + min(moves, NEVER)
    while choice.work < long_turn_work(shop) and choice.step < last_step:
        _move_on(shop, graph, sweep.course, choice.step)
        _visit(shop, graph, tabu, sweep.undo, min(last_step, choice.step + _MOST_STEPS))
    widen(shop, graph)
    position.status.moves += choice.step - first_step
    position.status.work += choice.work
    makespan = max(critical_path(shop, graph, tabu)[0], shop.traits.fixed_end)
    # Emptying a place in a section can join two neighbours that need a long changeover.
    if makespan > get_score(position.score).makespan:
        return False
    save_graph(graph, sweep.found)
    step_to(position, sweep.found, Score(0, makespan, makespan, makespan))
    return True


@inline
def _move_on(shop: Shop, graph: Graph, course: Record, step: int) -> None:
    """Sections overlap by half, and each sweep has its edges elsewhere."""
    stride = course.size // 2
    if course.low + stride >= course.end:
        course.low = course.first - step % stride
        widen(shop, graph)
    focus(shop, graph, max(course.low, course.first), min(course.low + course.size, course.end))
    course.low += stride


@inline
def _visit(shop: Shop, graph: Graph, tabu: Tabu, undo: Records, last_step: int) -> None:
    """Search until the section stops gaining, and go back to the last of its best states. Going
    back to the first would lose the drift along plateaus, which brings much of the gain."""
    choice, section, made, gained_at = tabu.choice, graph.section, 0, tabu.choice.step
    choice.shortest = NEVER
    choice.work += 4 * (section.end - section.low)
    while True:
        length, first = critical_path(shop, graph, tabu)
        if length < choice.shortest:
            choice.shortest, gained_at = length, choice.step
        if length == choice.shortest:
            made = 0
        gives_up = choice.step >= min(last_step, gained_at + _PATIENCE)
        if gives_up or not choose_move(shop, graph, tabu, first):
            break
        mover, note = choice.operation, undo[made]
        note.operation, note.previous = mover, graph.nodes[mover].previous
        note.mode, note.place = graph.mode[mover], graph.place[mover]
        made += 1
        make_move(shop, graph, tabu)
    for index in range(made - 1, -1, -1):
        note = undo[index]
        insert(shop, graph, note.operation, note.mode, note.place, note.previous)
    retime(shop, graph, section.low, section.end - 1)
