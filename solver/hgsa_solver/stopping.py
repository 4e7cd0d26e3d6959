"""What ends a search."""

import enum
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from hgsa_solver.faults import Fault, InvalidInputError


class StopReason(enum.Enum):
    OPTIMAL = enum.auto()
    TIME_LIMIT = enum.auto()
    GENERATION_LIMIT = enum.auto()
    STALLED = enum.auto()
    INTERRUPTED = enum.auto()


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The limits of a search. It always ends when it meets the lower bound."""

    deadline: float | None = None  # a moment of time.monotonic()
    max_generations: int | None = None  # when set, the clock sizes nothing, so runs repeat
    stop_when_stalled: bool = False

    def __post_init__(self) -> None:
        if self.max_generations is not None and self.max_generations < 0:
            message = f"max_generations must be 0 or more, not {self.max_generations}"
            raise InvalidInputError([Fault("max_generations", message)])


class Standing(NamedTuple):
    """What the criteria see at the end of a generation."""

    generation: int
    makespan: int
    bound: int
    moves: int  # so far
    offspring: int

    @property
    def trials(self) -> int:
        return self.moves + self.offspring


Criterion: TypeAlias = Callable[[Standing], bool]


class Stall:
    """Met when the search has run three times as long as it took to find its best schedule."""

    _LEAST_PATIENCE = 4_000  # trials

    def __init__(self) -> None:
        self._best: Standing | None = None

    def __call__(self, standing: Standing) -> bool:
        if self._best is None or standing.makespan < self._best.makespan:
            self._best = standing
        patience = max(2 * self._best.trials, self._LEAST_PATIENCE)
        return standing.trials - self._best.trials >= patience


class Stopping:
    """The criteria of one search, in the order in which they claim its end."""

    def __init__(self, budget: Budget, finish: threading.Event | None) -> None:
        self._deadline = float("inf") if budget.deadline is None else budget.deadline
        self._finish = finish or threading.Event()
        # The clock comes before the generation limit: it may have cut the last generation short.
        self._criteria: dict[StopReason, Criterion] = {
            StopReason.OPTIMAL: lambda standing: standing.makespan <= standing.bound,
            StopReason.TIME_LIMIT: lambda _: time.monotonic() >= self._deadline,
            StopReason.INTERRUPTED: lambda _: self._finish.is_set(),
            StopReason.GENERATION_LIMIT: lambda now: now.generation == budget.max_generations,
        }
        if budget.stop_when_stalled:
            self._criteria[StopReason.STALLED] = Stall()

    def reason(self, standing: Standing) -> StopReason | None:
        return next((reason for reason, met in self._criteria.items() if met(standing)), None)

    def time_is_up(self) -> bool:
        """Whether work should end now, in the middle of a generation."""
        return self._finish.is_set() or time.monotonic() >= self._deadline
