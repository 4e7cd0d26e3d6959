"""The Metropolis rule (paper 3.5), and the temperature that it uses."""

import math
from collections.abc import Sequence

from numpy.random import Generator

from hgsa_solver.kernels.jit import NEVER, inline
from hgsa_solver.kernels.randomness import Stream, uniform

_WARMTH = 3
_CARE = 0.8


def first_temperature(makespans: Sequence[int], genes: int, settled: float = 0.0) -> float:
    """The first population's spread, shared out among the genes that cause it.

    `settled` is the share of the work that an earlier plan has placed, which heat would undo.
    """
    return _WARMTH * (max(makespans) - min(makespans)) / genes * (1 - _CARE * settled)


def accepts(makespan: int, incumbent: int, temperature: float, rng: Generator) -> bool:
    """Always if it is no longer, and otherwise with probability exp(-rise / temperature)."""
    return makespan - incumbent <= temperature * rng.exponential()


@inline
def allowance(temperature: float, stream: Stream) -> int:
    """The same rule drawn before a move: by how much the makespan may rise."""
    return int(min(-temperature * math.log(uniform(stream)), NEVER >> 4))
