"""Looking up genes in a chromosome."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hgsa_solver.domain.instance import Ints

Flags: TypeAlias = NDArray[np.bool_]  # one for each block


def positions(chromosome: Ints) -> Ints:
    """Where each block's gene is."""
    position = np.empty_like(chromosome)
    position[chromosome] = np.arange(len(chromosome))
    return position
