"""Anneals the list of one machine, such as an extruder or a paint line, with one step an order.

A run of the list goes elsewhere, or two orders swap. The list is timed from the first change on,
and the move is given up as soon as it is sure to cost more than the Metropolis rule has drawn.
"""

from typing import NamedTuple

import numpy as np

from hgsa_solver.arrays.objective import charge
from hgsa_solver.arrays.rules import Rule
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER, NONE, Records, inline, kernel, record
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.metropolis import whole_threshold
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import WORK_PER_TURN, Position, Walk
from hgsa_solver.preparation import Model
from hgsa_solver.timing.modes import earliest_start, end_of, ready_for

_SWAPS, _TAKES_ANOTHER = 0.3, 0.75
_FARTHEST = 60  # orders that a move may pass
_ENTRY = record(operation="i8", start="i8", end="i8", cost="i8")  # the last is of all so far


class _Lists(NamedTuple):
    """Each begins with the pinned work."""

    current: Records
    trial: Records
    best: Records
    pinned: int


class SingleMachine(Move):
    understands = frozenset({Rule.SUM, Rule.CHANGEOVERS, Rule.STOPS, Rule.PAUSES, Rule.DEADLINES})

    @staticmethod
    def suits(model: Model) -> bool:
        shop, operations = model.shop, model.shop.operations
        is_pinned = operations["product"] == NONE
        free = operations[~is_pinned]
        return bool(
            Rule.SUM in model.rules
            and len(free) > 1
            and len(shop.modes) == len(operations)
            and len(shop.arcs) == 0
            and np.ptp(shop.modes["machine"]) == 0
            and shop.modes["duration"].all()
            and shop.products["last_operations"].max() == 1
            and free["deadline"].min() == NEVER
            and (operations["witness"][is_pinned] < free["release"].min()).all()
        )

    def __init__(self, walk: Walk) -> None:
        shop = walk.model.shop
        current, trial, best = np.zeros((3, len(shop.operations)), _ENTRY)
        pinned = int((shop.operations["product"] == NONE).sum())
        self._walk, self._lists = walk, _Lists(current, trial, best, pinned)

    def turn(self, moves: int) -> Job[None]:
        walk, lists = self._walk, self._lists
        order = np.argsort(walk.plan.start, kind="stable")
        lists.current["operation"] = order
        lists.current["start"], lists.current["end"] = walk.plan.start[order], walk.plan.end[order]
        _anneal(walk.model.shop, walk.position, lists, moves)
        for entries in (lists.best, lists.current):
            plan = walk.plan.copy()
            plan.start[entries["operation"]] = entries["start"]
            plan.end[entries["operation"]] = entries["end"]
            walk.go_to(plan)
        yield from ()


@kernel
def _anneal(shop: Shop, position: Position, lists: _Lists, moves: int) -> None:
    current, trial, status, stream = lists.current, lists.trial, position.status, position.stream
    count, until, moves = len(current), status.work + WORK_PER_TURN, status.moves + moves
    for index in range(lists.pinned, count):
        _time(shop, current, index)
    _copy(current, trial, 0, count)
    _copy(current, lists.best, 0, count)
    while status.work < until and status.moves < moves and current[count - 1].cost > 0:
        low, high = _rearrange(current, trial, lists.pinned, stream)
        allowed, index, is_allowed = whole_threshold(status.temperature, stream), low, True
        while is_allowed and index < count:
            _time(shop, trial, index)
            new, old, index = trial[index], current[index], index + 1
            # Past the change, what is no sooner leaves the rest no cheaper.
            is_no_sooner = index > high and new.end >= old.end
            so_far = old.cost if is_no_sooner else current[count - 1].cost
            is_allowed = new.cost - so_far <= allowed and new.end <= shop.traits.horizon
        status.moves += 1
        status.work += 10 + 2 * (index - low)
        source, target = (trial, current) if is_allowed else (current, trial)
        _copy(source, target, low, max(index, high))
        if current[count - 1].cost < lists.best[count - 1].cost:
            _copy(current, lists.best, 0, count)
    status.moves += current[count - 1].cost == 0  # there is nothing to try, and effort must end


@inline
def _rearrange(current: Records, trial: Records, first: int, stream: Stream) -> tuple[int, int]:
    """Return the range that has changed."""
    count, run = len(current), 1
    size = 2 + below(stream, min(count - first - 1, _FARTHEST))
    if uniform(stream) < 0.5:
        size = 2 + below(stream, size - 1)
    low = first + below(stream, count - first - size + 1)
    high = low + size
    if uniform(stream) < _SWAPS:
        trial[low].operation = current[high - 1].operation
        trial[high - 1].operation = current[low].operation
        return low, high
    while run < size - 1 and uniform(stream) < _TAKES_ANOTHER:
        run += 1
    source = low + (run if uniform(stream) < 0.5 else size - run)
    for index in range(low, high):
        trial[index].operation = current[source].operation
        source = source + 1 if source + 1 < high else low
    return low, high


@inline
def _time(shop: Shop, entries: Records, index: int) -> None:
    entry = entries[index]
    own = shop.operations[entry.operation]
    mode, product = shop.modes[own.first_mode], shop.products[own.product]
    ready, cost = own.release, 0
    if index:
        previous = entries[index - 1]
        before, cost = shop.modes[shop.operations[previous.operation].first_mode], previous.cost
        ready = max(ready, ready_for(shop.stops, shop.pairs, before, previous.end, mode))
    entry.start = earliest_start(shop.stops, mode, ready)
    entry.end = end_of(shop.stops, mode, entry.start)
    entry.cost = cost + charge(product, max(entry.end, product.fixed_end))


@inline
def _copy(source: Records, target: Records, low: int, high: int) -> None:
    for index in range(low, high):
        target[index] = source[index]
