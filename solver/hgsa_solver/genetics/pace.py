"""How much one generation does."""

import math
from typing import NamedTuple

_UNLIMITED = 1 << 62
_WORK_PER_SECOND, _WORK_PER_MOVE = 200_000_000, 100_000


class Effort(NamedTuple):
    """The annealing of one offspring ends at the first of these."""

    moves: int = _UNLIMITED
    work: int = _UNLIMITED
    seconds: float = math.inf


class Pace(NamedTuple):
    """The settings of one generation."""

    spent: float  # the share of the budget
    population: int
    effort: Effort
    temperature: float
    turnover: float  # the probability that an individual yields its place to a tournament's winner
    births_end: float  # the moment after which no more offspring are begun
    repeatable: bool  # neither the clock nor the number of threads may decide anything

    @property
    def work(self) -> int:
        """About how much all its offspring do together."""
        effort = self.effort
        each = min(effort.work, effort.seconds * _WORK_PER_SECOND, effort.moves * _WORK_PER_MOVE)
        return self.population * int(each)
