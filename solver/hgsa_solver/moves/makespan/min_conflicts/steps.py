"""One step: a segment that is in conflict goes where its conflicts weigh the least."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NONE, Record, inline, new_record, record, subkernel
from hgsa_solver.kernels.randomness import below, uniform
from hgsa_solver.moves.makespan.min_conflicts.draft import Draft, put, reshape
from hgsa_solver.moves.makespan.min_conflicts.line_search import LineSearch, search_line
from hgsa_solver.moves.makespan.min_conflicts.obstacles import cost_of, list_conflicts
from hgsa_solver.moves.makespan.min_conflicts.weights import make_heavier, weigh

_TRIES_ANOTHER_MODE, _MOST_TRIES = 0.6, 6  # a chance for each member, and their sum in one step

_COUNT = record(size="i8")


class Suspects(NamedTuple):
    """Segments that may be in conflict. Of every two that are, one is here."""

    count: Record
    segments: Ints
    listed: Flags


def new_suspects(shop: Shop) -> Suspects:
    count = len(shop.segments)
    return Suspects(new_record(_COUNT), np.empty(count, np.int64), np.zeros(count, bool))


@inline
def suspect(shop: Shop, suspects: Suspects, operation: int) -> None:
    """Pinned work cannot move, so what is in its way is suspected instead."""
    own = shop.operations[operation]
    if own.product != NONE and not suspects.listed[own.segment]:
        suspects.listed[own.segment], suspects.segments[suspects.count.size] = True, own.segment
        suspects.count.size += 1


@subkernel
def step(shop: Shop, draft: Draft, search: LineSearch, suspects: Suspects) -> bool:
    """False if the segment that it drew has no conflict."""
    best, obstacles = search.best, search.obstacles
    drawn = below(search.stream, suspects.count.size)
    segment = suspects.segments[drawn]
    suspects.count.size -= 1
    suspects.segments[drawn] = suspects.segments[suspects.count.size]
    suspects.listed[segment] = False
    first, end = shop.segments[segment].first, shop.segments[segment].end
    obstacles.scope.work += 30
    conflicts = obstacles.found[: list_conflicts(shop, draft, obstacles, segment)]
    if not len(conflicts):
        return False
    for conflict in conflicts:
        make_heavier(search.weights, conflict, search.stream)
    weigh(search.weights, conflicts)
    best.cost, best.start, best.ties = 0.0, draft.slots[first].start, 1
    for conflict in conflicts:
        best.cost += cost_of(conflict, best.start, best.toll)
    search_line(shop, draft, search, segment)
    # Obstacles leave out a segment's own members, so these keep the modes that keep them apart.
    if not shop.blocks[shop.operations[first].block].entangled:
        chance = min(_TRIES_ANOTHER_MODE, _MOST_TRIES / (end - first))
        for operation in range(first, end):
            if best.cost > 0 and uniform(search.stream) < chance:
                _try_another_mode(shop, draft, search, operation)
    put(shop, draft, segment, best.start)
    if best.cost > 0:
        suspect(shop, suspects, first)
        for conflict in obstacles.found[: list_conflicts(shop, draft, obstacles, segment)]:
            if conflict.other != NONE:
                suspect(shop, suspects, conflict.other)
    return True


@inline
def _try_another_mode(shop: Shop, draft: Draft, search: LineSearch, operation: int) -> None:
    own, old, best = shop.operations[operation], draft.slots[operation].mode, search.best
    others, cost, start = own.end_mode - own.first_mode - 1, best.cost, best.start
    if others == 0:
        return
    mode = own.first_mode + below(search.stream, others)
    if reshape(shop, draft, operation, mode + (mode >= old)):
        search_line(shop, draft, search, own.segment)
    if best.cost == cost:
        best.start = start
        reshape(shop, draft, operation, old)
