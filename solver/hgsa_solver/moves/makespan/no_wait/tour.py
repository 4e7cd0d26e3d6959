"""A no-wait flow line as an asymmetric travelling-salesman tour.

Where no block can overtake another, the time from one block's start to the next one's depends
on those two alone, so a move is priced by three lookups.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.bounds.assignment import HIGHEST_COST, cheapest_assignment
from hgsa_solver.kernels.jit import inline, kernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.makespan.no_wait.collisions import Collisions
from hgsa_solver.moves.metropolis import whole_threshold

_NEIGHBOURS = 12
_BALANCING_ROUNDS = 60
_HOPELESS = 12  # temperatures: so large a rise is not worth drawing a number for


class FlowLine(NamedTuple):
    """The last row and column stand for the empty shop, where a tour starts and ends."""

    delay: Ints
    nearest: Ints  # for each block, those that follow it most cheaply
    mode: Ints  # for which the delays hold
    strict: bool  # no two blocks can start together, so every schedule is a tour


def as_line(table: Collisions) -> Job[FlowLine | None]:
    count = len(table.shapes)
    intervals = np.diff(table.first).reshape(count, count) + np.eye(count, dtype=np.int64)
    if (intervals != 2).any():  # one of them only closes the list
        return None
    delay = np.zeros((count + 1, count + 1), np.int64)
    delay[:count, :count] = table.forbidden["end"][table.first[:-1]].reshape(count, count).T
    delay[:count, count] = table.shapes["length"]
    np.fill_diagonal(delay, 0)
    affinity = yield from _affinity(delay)
    nearest = np.argsort(-affinity, axis=1, kind="stable")[:, : min(_NEIGHBOURS, count)]
    strict = bool((delay[:count, :count] + np.eye(count, dtype=np.int64) > 0).all())
    return FlowLine(delay, np.ascontiguousarray(nearest), table.mode, strict)


def tour_bound(line: FlowLine) -> Job[int]:
    """A tour gives each block one follower, so it is no shorter than the best such choice."""
    return cheapest_assignment(line.delay + np.diag(np.full(len(line.delay), HIGHEST_COST)))


def _affinity(delay: Ints) -> Job[Floats]:
    """How likely each block is to follow each other in a good tour.

    The shortest delays all lead to the same few blocks. Scaling rows and columns in turn
    (Sinkhorn's method) gives every block one follower and one leader in all.
    """
    cost = delay + np.diag(np.full(len(delay), np.inf))
    cost -= cost.min(axis=1, keepdims=True)
    cost -= cost.min(axis=0)
    softness = max(float(np.median(cost)), 1) / 25
    weight: Floats = np.exp(-np.minimum(cost / softness, 200))
    column = np.ones(len(delay))
    for _ in range(_BALANCING_ROUNDS):
        yield
        column = 1 / np.einsum("ij,i->j", weight, 1 / np.einsum("ij,j->i", weight, column))
    return weight * column


@kernel
def anneal_tour(
    line: FlowLine, tour: Ints, place: Ints, best: Ints, heat: float, trials: int, stream: Stream
) -> None:
    """Swap neighbouring stretches of the cyclic `tour`. `place` is its inverse."""
    delay, count = line.delay, len(tour)
    length = shortest = 0
    for index in range(count):
        length += delay[_before(tour, index), tour[index]]
        shortest += delay[_before(best, index), best[index]]
    for _ in range(trials):
        # The tour a, a_next .. b, b_next .. c, c_next becomes a, b_next .. c, a_next .. b, c_next.
        first = below(stream, count)
        a, a_next = _before(tour, first), tour[first]
        b_next = line.nearest[a, _favour_low(stream, line.nearest.shape[1])]
        b = _before(tour, place[b_next])
        c_next = line.nearest[b, _favour_low(stream, line.nearest.shape[1])]
        c = _before(tour, place[c_next])
        middle, end = _ahead(place[b_next], first, count), _ahead(place[c_next], first, count)
        if not 0 < middle < end:
            continue
        change = delay[a, b_next] + delay[c, a_next] + delay[b, c_next]
        change -= delay[a, a_next] + delay[b, b_next] + delay[c, c_next]
        if change > _HOPELESS * heat or change > whole_threshold(heat, stream):
            continue
        _reverse(tour, place, first, middle)
        _reverse(tour, place, first + middle, end - middle)
        _reverse(tour, place, first, end)
        length += change
        if length < shortest:
            shortest = length
            for index in range(count):
                best[index] = tour[index]


@inline
def _before(tour: Ints, index: int) -> int:
    return int(tour[(index or len(tour)) - 1])


@inline
def _favour_low(stream: Stream, limit: int) -> int:
    return int(uniform(stream) ** 2 * limit)


@inline
def _ahead(index: int, origin: int, count: int) -> int:
    return index - origin if index >= origin else index - origin + count


@inline
def _reverse(tour: Ints, place: Ints, first: int, size: int) -> None:
    for step in range(size // 2):
        left, right = (first + step) % len(tour), (first + size - 1 - step) % len(tour)
        tour[left], tour[right] = tour[right], tour[left]
        place[tour[left]], place[tour[right]] = left, right
