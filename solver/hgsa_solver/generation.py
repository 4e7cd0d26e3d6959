"""What a search reports."""

from collections.abc import Callable
from dataclasses import dataclass, field

from hgsa_solver.schedule import ScheduledOperation
from hgsa_solver.stopping import StopReason


@dataclass(frozen=True, kw_only=True)
class Generation:
    """The state of a search at the end of one generation. Times are in the problem's ticks."""

    number: int  # 0 is the first population
    best_makespan: int
    lower_bound: int
    mean_makespan: float
    makespan_variance: float
    temperature: float
    moves: int  # annealing moves so far
    stop_reason: StopReason | None  # set on the last generation only
    _schedule: Callable[[], list[ScheduledOperation]] = field(repr=False, compare=False)

    def schedule(self) -> list[ScheduledOperation]:
        """The best schedule so far, in the problem's order."""
        return self._schedule()
