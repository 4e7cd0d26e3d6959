"""A conflict that lasts grows heavier, until it is cheaper to make others (the breakout method)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import Record, Records, inline, new_record, record
from hgsa_solver.kernels.randomness import Stream, uniform

# With more growth or less fading, conflicts spread faster than they are settled. With less growth
# or more fading, a few of them go round in circles.
_GROWTH = 0.06
# Whenever one weight grows, all of them lose the first share, divided by the number of segments.
_FADING, _MOST_FADING = 0.16, 0.0005
_HEAVIEST = 1e7
_SMALLEST_UNIT, _FORGOTTEN = 1e-20, 1e-3
_RULES_FOR_EACH_OPERATION, _MOST_RULES = 16, 1 << 17

_SCALE = record(unit="f8", kept="f8")


class Weights(NamedTuple):
    """A weight is 1, and its excess in a unit that shrinks, so all of them fade in one step."""

    scale: Record
    excess: NDArray[np.float32]  # a hash table, in which a collision only makes one rule too heavy


def new_weights(shop: Shop) -> Weights:
    scale = new_record(_SCALE, unit=1, kept=1 - min(_FADING / len(shop.segments), _MOST_FADING))
    rules = min(_RULES_FOR_EACH_OPERATION * len(shop.operations), _MOST_RULES)
    return Weights(scale, np.zeros(1 << rules.bit_length(), np.float32))


@inline
def weigh(weights: Weights, obstacles: Records) -> None:
    mask, unit = len(weights.excess) - 1, weights.scale.unit
    for obstacle in obstacles:
        obstacle.weight *= 1 + weights.excess[obstacle.rule & mask] * unit


@inline
def make_heavier(weights: Weights, obstacle: Record, stream: Stream) -> None:
    scale, excess = weights
    index = obstacle.rule & (len(excess) - 1)
    weight = (1 + excess[index] * scale.unit) * (1 + _GROWTH * (0.5 + uniform(stream)))
    excess[index] = (min(weight, _HEAVIEST) - 1) / scale.unit
    scale.unit *= scale.kept
    if scale.unit < _SMALLEST_UNIT:
        for index in range(len(excess)):
            left = excess[index] * scale.unit
            excess[index] = left if left > _FORGOTTEN else 0
        scale.unit = 1.0
