"""When a search must end, so that its result reaches the caller in time."""

import math
import time
from dataclasses import dataclass
from typing import Self

_DEADLINE_ERROR = 0.04  # gRPC rounds a timeout up on the wire, by as much as 3%
_TRANSIT_SECONDS = 0.03  # for the way here and back, and a busy moment on either side
_TOLERATED_LATENESS = 0.1  # past a time_limit, before it counts as an overrun

# Checking and sending a schedule walks the same objects as reading the problem did. So the time
# that reading took predicts it, on this hardware and under the present load.
_FINISH_PER_READING = 0.6

_LAG_HALF_LIFE = 30
_RESERVE_PER_LAG = 2  # the next may be worse than the worst so far, and sending it lags too
_LARGEST_SHARE_FOR_LAG = 0.25


@dataclass(frozen=True)
class Timing:
    """A call's arrival, and the earliest that its caller may give up. Both are monotonic times."""

    arrival: float
    deadline: float = math.inf

    @classmethod
    def starting_now(cls, time_remaining: float | None) -> Self:
        now = time.monotonic()
        if time_remaining is None:
            return cls(now)
        return cls(now, now + time_remaining * (1 - _DEADLINE_ERROR) - _TRANSIT_SECONDS)

    def elapsed(self) -> float:
        return time.monotonic() - self.arrival

    def past_deadline(self) -> bool:
        return time.monotonic() >= self.deadline

    def end_of_search(self, time_limit: float, reading_seconds: float, lag: float = 0) -> float:
        """Missing a deadline loses the result, so that gets more reserve than a time limit."""
        finish = _FINISH_PER_READING * reading_seconds
        reserve = _RESERVE_PER_LAG * lag
        off_limit = min(max(reserve - _TOLERATED_LATENESS, 0), _LARGEST_SHARE_FOR_LAG * time_limit)
        off_deadline = min(reserve, _LARGEST_SHARE_FOR_LAG * (self.deadline - self.arrival))
        return min(
            self.arrival + time_limit - finish - off_limit,
            self.deadline - 2 * finish - off_deadline,
        )

    def overran(self, time_limit: float) -> bool:
        allowed = min(self.arrival + time_limit, self.deadline) + _TOLERATED_LATENESS
        return time.monotonic() > allowed


def lateness(end_of_search: float, reading_seconds: float) -> float:
    """How long ago the result should have been checked and ready."""
    return time.monotonic() - end_of_search - _FINISH_PER_READING * reading_seconds


class RecentLag:
    """How late results have lately been, as they are on a crowded or throttled CPU."""

    def __init__(self) -> None:
        self._worst = (0.0, time.monotonic())  # one value, so that threads need no lock

    def seconds(self) -> float:
        lag, seen = self._worst
        return lag * math.pow(0.5, (time.monotonic() - seen) / _LAG_HALF_LIFE)

    def observe(self, lag: float) -> None:
        if lag > self.seconds():
            self._worst = (lag, time.monotonic())
