"""The Metropolis rule (paper 3.5), and the temperature that it uses."""

import math
from collections.abc import Sequence

from numpy.random import Generator

from hgsa_solver.arrays.objective import Bound, Score, rise
from hgsa_solver.kernels.jit import NEVER, inline
from hgsa_solver.kernels.randomness import Stream, uniform
from hgsa_solver.preparation import Model

HIGHEST_THRESHOLD = NEVER >> 4  # so that it can be added to a time

_WARMTH, _SUM_WARMTH = 3.0, 2.5
_CARE = 0.8  # the share of the heat that is spared if an earlier plan has all of the work


def first_temperature(model: Model, scores: Sequence[Score], settled: float = 0.0) -> float:
    """For the makespan, the first population's spread, shared out among the genes that cause it.
    For a sum, what it costs to delay a product by a few operations.

    `settled` is the share of the work that an earlier plan has placed, which heat would undo.
    """
    if model.shop.traits["by_makespan"]:
        makespans = [score.makespan for score in scores if score.is_valid]
        heat = _WARMTH * (max(makespans) - min(makespans)) / len(model.shop.blocks)
    else:
        heat = _SUM_WARMTH * model.mean_weight * model.mean_duration
    return heat * (1 - _CARE * settled)


def accepts(
    model: Model, new: Score, old: Score, bound: Bound, temperature: float, rng: Generator
) -> bool:
    """Always if it is no worse, and otherwise with probability exp(-rise / temperature)."""
    worse_by: float = rise.py_func(new, old, bound.value, model.mean_weight)  # type: ignore[attr-defined]
    return worse_by <= temperature * rng.exponential()


@inline
def threshold(temperature: float, stream: Stream) -> float:
    """The same rule drawn before a move: by how much the cost may rise."""
    return -temperature * math.log(uniform(stream))


@inline
def whole_threshold(temperature: float, stream: Stream) -> int:
    return int(min(threshold(temperature, stream), HIGHEST_THRESHOLD))
