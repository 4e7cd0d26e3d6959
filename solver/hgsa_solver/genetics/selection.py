"""Tournament selection (paper 3.3.1)."""

from collections.abc import Sequence

import numpy as np

from hgsa_solver.genetics.individual import Individual


def tournament(entrants: Sequence[Individual], size: int, rng: np.random.Generator) -> Individual:
    """The shortest of `size` individuals drawn at random."""
    drawn = rng.choice(len(entrants), min(size, len(entrants)), replace=False)
    return min((entrants[index] for index in drawn), key=lambda entrant: entrant.makespan)
