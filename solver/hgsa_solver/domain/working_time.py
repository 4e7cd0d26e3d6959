"""When one machine works, for validation and reports. The search and the checker have their own."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

import numpy as np

from hgsa_solver.domain.hours import Hours
from hgsa_solver.domain.limits import CALENDAR_DAYS
from hgsa_solver.domain.spans import Ints, gaps, merged

NEVER = 2**60


class WorkingTime:
    """A calendar's shifts less some downtime. Shifts are listed only as far as questions reach."""

    def __init__(self, hours: Hours | None, downtime: Ints) -> None:
        self._hours, self._downtime = hours, downtime
        if hours is None:
            self._floor, self._ceiling = 0, NEVER
            self._list(0, NEVER)
        else:
            self._floor = max(hours.now - hours.clock.length(CALENDAR_DAYS), 0)
            self._ceiling = hours.closes_for_good or hours.limit
            self._list(hours.now, min(hours.now + hours.clock.length(21), self._ceiling))

    def worked(self, start: int, end: int) -> int:
        """The working ticks in [start, end)."""
        self._cover(start, end)
        return self._worked_by(end) - self._worked_by(start)

    def finish(self, start: int, work: int) -> int:
        """When `work` working ticks from `start` are done, or NEVER."""
        if not work:
            return start
        self._cover(start, start + work)
        while (target := self._worked_by(start) + work) > self._before[-1]:
            if not self._extend():
                return NEVER
        stretch = bisect_left(self._before, target) - 1
        return self._starts[stretch] + target - self._before[stretch]

    def begin(self, end: int, work: int) -> int:
        """The latest start for some work that must be done by `end`; -1 if it is long past."""
        self._cover(end, end)
        if (target := self._worked_by(end) - work) < 0:
            return -1
        stretch = bisect_right(self._before, target) - 1
        return self._starts[stretch] + target - self._before[stretch]

    def first_run(
        self, ready: int, duration: int, resumable: bool, latest: int = NEVER
    ) -> tuple[int, int]:
        """The earliest start and end. Both are NEVER if it cannot start by `latest`."""
        if not duration:
            return ready, ready
        whole = 1 if resumable else duration
        self._cover(ready, ready + whole)
        while (start := self._first_room(ready, whole)) == NEVER:
            if self._high >= latest + whole or not self._extend():
                break
        if start > latest or start == NEVER:
            return NEVER, NEVER
        end = self.finish(start, duration) if resumable else start + duration
        return (start, end) if end < NEVER else (NEVER, NEVER)

    def first_stop(self, moment: int, until: int) -> int:
        """The first tick of [moment, until) in which it does not work, or else `until`."""
        self._cover(moment, until)
        stretch = bisect_right(self._starts, moment) - 1
        return min(max(self._ends[stretch], moment), until) if stretch >= 0 else moment

    def _first_room(self, ready: int, length: int) -> int:
        if length <= self._longest:
            starts, ends = self._starts, self._ends
            for stretch in range(bisect_right(ends, ready), len(ends)):
                if (start := max(starts[stretch], ready)) + length <= ends[stretch]:
                    return start
        return NEVER

    def _worked_by(self, moment: int) -> int:
        begun = bisect_right(self._starts, moment)
        return self._before[begun] - max(self._ends[begun - 1] - moment, 0) if begun else 0

    def _extend(self) -> bool:
        """List more, unless there is no more."""
        if self._high >= self._ceiling:
            return False
        self._cover(self._low, self._high + 1)
        return True

    def _cover(self, first: int, last: int) -> None:
        if self._low <= first and last <= self._high:
            return
        more = self._high - self._low  # doubling keeps the cost of all the listings linear
        low = max(min(first, self._low - more), self._floor) if first < self._low else self._low
        high = min(max(last, self._high + more), self._ceiling) if last > self._high else self._high
        if (low, high) != (self._low, self._high):
            self._list(low, high)

    def _list(self, low: int, high: int) -> None:
        stops = self._downtime
        if self._hours is not None:
            off_shift = gaps(self._hours.stretches(low, high), low, high)
            stops = merged(np.concatenate((stops, off_shift)))
        stretches = gaps(stops, low, high)
        lengths: list[int] = np.diff(stretches).ravel().tolist()
        self._low, self._high = low, high
        self._starts: list[int] = stretches[:, 0].tolist()
        self._ends: list[int] = stretches[:, 1].tolist()
        self._before = [0, *accumulate(lengths)]
        self._longest = max(lengths, default=0)
