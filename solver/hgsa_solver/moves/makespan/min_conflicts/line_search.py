"""Finds the start at which a segment's conflicts weigh the least.

Between the edges of its obstacles that weight is concave, so only those edges are tried.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER, Record, inline, new_record, record, subkernel
from hgsa_solver.kernels.randomness import Stream, uniform
from hgsa_solver.moves.makespan.min_conflicts.draft import Draft
from hgsa_solver.moves.makespan.min_conflicts.obstacles import (
    Obstacles,
    cost_of,
    is_full,
    list_machines,
    list_waits,
    new_obstacles,
)
from hgsa_solver.moves.makespan.min_conflicts.weights import Weights, new_weights, weigh

# In mean durations: what a conflict costs beside its overlap, how far a segment looks from where
# it is, and how far beyond what its waits allow.
_TOLL, _REACH, _STRAY = 0.4, 3.0, 1.8
_WIDEST = 64  # times the reach; a look is twice as wide half as often
_SLOWER_STRAYING = 0.1

_BEST = record(cost="f8", start="i8", ties="i8", toll="f8", reach="f8", stray="f8")


class LineSearch(NamedTuple):
    best: Record  # of the starts that have been tried
    obstacles: Obstacles
    cursors: Ints  # for each group, the first obstacle that the starts have not passed
    weights: Weights
    stream: Stream


def new_line_search(shop: Shop, mean_duration: float, stream: Stream) -> LineSearch:
    best, obstacles = new_record(_BEST), new_obstacles(shop)
    best["toll"], best["reach"], best["stray"] = np.multiply((_TOLL, _REACH, _STRAY), mean_duration)
    return LineSearch(best, obstacles, obstacles.group_ends.copy(), new_weights(shop), stream)


@subkernel
def search_line(shop: Shop, draft: Draft, search: LineSearch, segment: int) -> None:
    """Try the starts near its present one against `best`, in the shape that it has now."""
    obstacles = search.obstacles
    scope, found = obstacles.scope, obstacles.found
    scope.low, scope.high = -NEVER, NEVER
    list_waits(shop, draft, obstacles, segment)
    waits = found[: scope.obstacles]
    weigh(search.weights, waits)
    _narrow(shop, draft, search, segment)
    if scope.low > scope.high:
        return
    list_machines(shop, draft, obstacles, segment)
    if is_full(obstacles):  # some may be missing
        return
    weigh(search.weights, found[len(waits) : scope.obstacles])
    _rewind(search)
    _try(search, scope.low)
    _try(search, scope.high)
    for wait in waits:
        _rewind(search)
        _try(search, wait.before if wait.after == NEVER else wait.after)
    for group in range(1, scope.groups):
        _try_edges(search, obstacles.group_ends[group - 1], obstacles.group_ends[group])


@inline
def _narrow(shop: Shop, draft: Draft, search: LineSearch, segment: int) -> None:
    """Leave out the starts at which one wait alone would cost more than the best."""
    best, scope, members = search.best, search.obstacles.scope, shop.segments[segment]
    for operation in range(members.first, members.end):
        own, offset = shop.operations[operation], draft.slots[operation].offset
        scope.low = max(scope.low, own.release - offset)
        scope.high = min(scope.high, own.deadline - offset)
    ready, due = scope.low, scope.high
    for wait in search.obstacles.found[: scope.obstacles]:
        affordable = int(min(max(best.cost / wait.weight - best.toll, 0), NEVER))
        if wait.after == NEVER:
            due, scope.high = min(due, wait.before), min(scope.high, wait.before + affordable)
        else:
            ready, scope.low = max(ready, wait.after), max(scope.low, wait.after - affordable)
    width, origin = min(1 / uniform(search.stream), _WIDEST), draft.slots[members.first].start
    reach = int(min(best.reach * width, NEVER))
    stray = int(min(best.stray * (1 + _SLOWER_STRAYING * width), NEVER))
    scope.low = max(scope.low, min(ready, due, origin) - stray, origin - reach)
    scope.high = min(scope.high, max(ready, due, origin) + stray, origin + reach)


@inline
def _try_edges(search: LineSearch, first: int, end: int) -> None:
    """On a busy machine the next obstacle rules out most edges, so it is asked first."""
    best, found = search.best, search.obstacles.found
    _rewind(search)
    for index in range(first, end):
        start = found[index].before
        if index == first or cost_of(found[index - 1], start, best.toll) <= best.cost:
            _try(search, start)
    _rewind(search)
    passed = -NEVER
    for index in range(first, end):
        start = found[index].after
        if start < passed:  # it lies inside a longer one
            _rewind(search)
        passed = start
        if index + 1 == end or cost_of(found[index + 1], start, best.toll) <= best.cost:
            _try(search, start)


@inline
def _rewind(search: LineSearch) -> None:
    for group in range(1, search.obstacles.scope.groups):
        search.cursors[group] = search.obstacles.group_ends[group - 1]


@inline
def _try(search: LineSearch, start: int) -> None:
    """No start since the last rewind may be later."""
    best, (scope, found, group_ends, _), cost = search.best, search.obstacles, 0.0
    if not scope.low <= start <= scope.high:
        return
    scope.work += group_ends[0]
    for index in range(group_ends[0]):
        cost += cost_of(found[index], start, best.toll)
    for group in range(1, scope.groups):
        if cost > best.cost:
            return
        index, end = search.cursors[group], group_ends[group]
        while index < end and found[index].after <= start:
            index += 1
        search.cursors[group] = index
        scope.work += 3
        while index < end and found[index].before < start:
            cost += cost_of(found[index], start, best.toll)
            index += 1
    if cost <= best.cost:
        best.ties = best.ties + 1 if cost == best.cost else 1
        if best.ties == 1 or uniform(search.stream) * best.ties < 1:
            best.cost, best.start = cost, start
