"""Random numbers for kernels, from a stream that belongs to one offspring (SplitMix64)."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hgsa_solver.kernels.jit import inline

Stream: TypeAlias = NDArray[np.uint64]


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(1 << 63, size=1, dtype=np.uint64)


@inline
def uniform(stream: Stream) -> float:
    """A number above 0 and below 1."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float(np.int64(bits >> np.uint64(24))) + 0.5) * 2.0**-40


@inline
def below(stream: Stream, limit: int) -> int:
    """A whole number from 0 up to but not including `limit`."""
    return int(uniform(stream) * limit)
