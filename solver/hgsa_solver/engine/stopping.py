"""What ends a search."""

import enum
import math
import threading
import time
from dataclasses import dataclass, replace

from hgsa_shop.model.faults import Fault, InvalidInputError
from hgsa_solver.arrays.objective import Score
from hgsa_solver.genetics.population import Population
from hgsa_solver.preparation import Model

_PATIENCE_PER_OPERATION = 100  # offspring and annealing moves without a better schedule


class StopReason(enum.Enum):
    """What ended a search. INTERRUPTED means that its `finish` event was set."""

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


class Stopping:
    def __init__(self, model: Model, budget: Budget, finish: threading.Event | None) -> None:
        self._model, self._budget = model, budget
        self._deadline = math.inf if budget.deadline is None else budget.deadline
        self._finish = finish or threading.Event()
        self._best: Score | None = None
        self._found_at = 0

    def reason(self, now: Population) -> StopReason | None:
        if self._is_proven(now):
            return StopReason.OPTIMAL
        # The clock comes before the generation limit: it may have cut the last generation short.
        if time.monotonic() >= self._deadline:
            return StopReason.TIME_LIMIT
        if self._finish.is_set():
            return StopReason.INTERRUPTED
        if now.generation == self._budget.max_generations:
            return StopReason.GENERATION_LIMIT
        return StopReason.STALLED if self._budget.stop_when_stalled and self._stalls(now) else None

    def _stalls(self, now: Population) -> bool:
        """Whether the search has run three times as long as it took to find its best schedule."""
        trials = now.moves + now.offspring
        if self._best is None or now.best.score < self._best:
            self._best, self._found_at = now.best.score, trials
        patience = _PATIENCE_PER_OPERATION * len(self._model.shop.operations)
        return trials - self._found_at >= max(2 * self._found_at, patience)

    def _is_proven(self, now: Population) -> bool:
        score = now.best.score
        score = score._replace(makespan=0) if self._model.holds_work_back else score
        return now.bound.is_met_by(score)

    def patient(self) -> "Stopping":
        """For the search for a first plan, which gives up on a stall only if it has no deadline."""
        stalls = self._budget.stop_when_stalled and self._budget.deadline is None
        return Stopping(self._model, replace(self._budget, stop_when_stalled=stalls), self._finish)

    def time_is_up(self) -> bool:
        """Whether work should end now, in the middle of a generation."""
        return self._finish.is_set() or time.monotonic() >= self._deadline
