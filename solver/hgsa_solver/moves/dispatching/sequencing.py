"""Anneals the order in which products pass through a rough shop.

A product is complete when each centre has done its load and all those before it, and its tail has
run from there. A move shifts one product or swaps two, so only those between are timed again.
"""

import math
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.kernels.jit import Record, inline, kernel, new_record, record, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.dispatching.capacity import MOST_INFLATION, RoughShop
from hgsa_solver.moves.metropolis import threshold

_FARTHEST = 100  # products that a move may pass
_LEAST_INFLATION, _HALVINGS = 0.6, 7

_STATE = record(
    inflation="f8",  # of every load, for the time that a real shop loses
    queueing="f8",  # and of every path
    haste="f8",  # the weight of a completion that is on time
)


class Sequencing(NamedTuple):
    state: Record
    sequence: Ints  # the products
    trial: Ints
    done: Floats  # each centre's load before each position
    trial_done: Floats
    cost: Floats  # at each position
    trial_cost: Floats
    bias: Floats  # what is added to each product's completion
    completion: Floats  # in steps, as `time_all` has left it


def new_sequencing(shop: RoughShop, sequence: Ints, queueing: float, haste: float) -> Sequencing:
    state, (count, centres) = new_record(_STATE, queueing=queueing, haste=haste), shop.load.shape
    sequence, trial = sequence.copy(), sequence.copy()
    done, trial_done = np.zeros((2, count + 1, centres))
    cost, trial_cost, bias, completion = np.zeros((4, count))
    return Sequencing(state, sequence, trial, done, trial_done, cost, trial_cost, bias, completion)


@kernel
def time_all(shop: RoughShop, space: Sequencing) -> float:
    """Return the value of the sequence."""
    total = 0.0
    for position, product in enumerate(space.sequence):
        end = _completion(shop, space, product, space.done[position], space.done[position + 1])
        space.completion[product], moment = end, _between(shop.moment, end)
        space.cost[position] = _cost(shop, space, product, moment)
        total += space.cost[position] - space.state.haste * moment
    return total


def calibrate(shop: RoughShop, space: Sequencing, value: float) -> None:
    """Inflate the loads until the sequence has this value. A shop that seems roomier than it is
    would give up no product, and one that seems tighter would give up too many."""
    low, high = _LEAST_INFLATION, MOST_INFLATION
    for _ in range(_HALVINGS):
        space.state["inflation"] = middle = (low + high) / 2
        low, high = (middle, high) if time_all(shop, space) < value else (low, middle)


@kernel
def anneal(shop: RoughShop, space: Sequencing, heat: float, steps: int, stream: Stream) -> None:
    """Until so many products have been timed. `time_all` must have run."""
    sequence, trial, count = space.sequence, space.trial, len(space.sequence)
    while steps > 0 and count > 1:
        distance = int(math.pow(min(count, _FARTHEST), uniform(stream)))
        low = below(stream, count - distance)
        high = low + distance
        _rearrange(sequence, trial, low, high, below(stream, 3) - 1)
        left = threshold(heat, stream)
        for position in range(low, high + 1):
            left += space.cost[position]
        done = space.done[low]
        for position in range(low, high + 1):
            before, done, steps = done, space.trial_done[position + 1], steps - 1
            end = _completion(shop, space, trial[position], before, done)
            cost = _cost(shop, space, trial[position], _between(shop.moment, end))
            space.trial_cost[position], left = cost, left - cost
            if left < 0:
                break
        for position in range(low, low if left < 0 else high + 1):
            sequence[position], space.cost[position] = trial[position], space.trial_cost[position]
            for centre in range(len(done)):
                space.done[position + 1, centre] = space.trial_done[position + 1, centre]


@inline
def _rearrange(sequence: Ints, trial: Ints, low: int, high: int, slide: int) -> None:
    """The first goes last if `slide` is 1, the last goes first if it is -1, and at 0 they swap."""
    for position in range(low, high + 1):
        trial[position] = sequence[min(max(position + slide, low), high)]
    if slide >= 0:
        trial[high] = sequence[low]
    if slide <= 0:
        trial[low] = sequence[high]


@subkernel
def _completion(
    shop: RoughShop, space: Sequencing, product: int, before: Floats, after: Floats
) -> float:
    inflation, queueing = space.state.inflation, space.state.queueing
    end = shop.release[product] + queueing * shop.path[product]
    for centre in range(len(before)):
        load = shop.load[product, centre]
        after[centre] = before[centre] + load
        if load > 0:
            done = _between(shop.reached[centre], inflation * after[centre])
            end = max(end, done + queueing * shop.tail[product, centre])
    return float(max(end + space.bias[product], 0.0))


@inline
def _cost(shop: RoughShop, space: Sequencing, product: int, moment: float) -> float:
    late = max(moment - shop.due[product], 0.0)
    return float(shop.weight[product] * late + space.state.haste * moment)


@inline
def _between(table: Floats, at: float) -> float:
    index = int(min(at, len(table) - 2))
    return float(table[index] + (at - index) * (table[index + 1] - table[index]))
