"""When a machine or a resource works. Only the kernels and the checker have timing of their own."""

from bisect import bisect_left, bisect_right
from functools import cache, cached_property

import numpy as np

from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.time.intervals import Span, merged, outside
from hgsa_shop.model.time.shift_time import ShiftTime
from hgsa_shop.model.time.spans import Ints, gaps
from hgsa_shop.model.time.stretches import LONG_PAST, NEVER, Stretches

__all__ = ["NEVER", "WorkingTime"]


class WorkingTime:
    """Shifts less downtime. The two are never merged, so that machines can share their shifts."""

    def __init__(self, shifts: ShiftTime | None, downtime: Ints, since: int = 0) -> None:
        self._shifts, self._downtime, self._since = shifts, downtime, since
        self._up = Stretches(gaps(downtime, since, NEVER), since, NEVER)
        self._open = shifts or self._up
        within_open = downtime if shifts else downtime[:0]
        self._down_from: list[int] = within_open[:, 0].tolist()
        self._down_until: list[int] = within_open[:, 1].tolist()

    @staticmethod
    @cache
    def always() -> "WorkingTime":
        return WorkingTime(None, np.empty((0, 2), np.int64), -HORIZON_LIMIT)

    @cached_property
    def downtime(self) -> list[Span]:
        return [(start, end) for start, end in self._downtime.tolist()]

    def with_downtime(self, more: list[Span]) -> "WorkingTime":
        rows = np.array(merged([*self.downtime, *more]), np.int64).reshape(-1, 2)
        return WorkingTime(self._shifts, rows, self._since)

    def stops(self, first: int, last: int) -> list[Span]:
        """When it does not work between two ticks: sorted, and neither touching nor empty."""
        is_up = last <= first or self._up.first_stop(first, last) == last
        down = [] if is_up else outside(self._up.within(first, last), first, last)
        closed = self.off_shift(first, last)
        return merged([*closed, *down]) if closed and down else closed or down

    def off_shift(self, first: int, last: int) -> list[Span]:
        """The stops between two ticks that its calendar alone would make."""
        if self._shifts is None or last <= first:
            return []
        return outside(self._shifts.within(first, last), first, last)

    def worked(self, start: int, end: int) -> int:
        """The working ticks in [start, end), or less than none if the end comes first."""
        if end < start:
            return -self.worked(end, start)
        stops = range(bisect_right(self._down_until, start), bisect_left(self._down_from, end))
        return self._open.worked(start, end) - sum(
            self._open.worked(max(self._down_from[stop], start), min(self._down_until[stop], end))
            for stop in stops
        )

    def works_at(self, moment: int) -> bool:
        return self.worked(moment, moment + 1) > 0

    def finish(self, start: int, work: int) -> int:
        """When `work` working ticks from `start` are done, or NEVER."""
        if not work:
            return start
        for stop in range(bisect_right(self._down_until, start), len(self._down_until)):
            if (done := self._open.finish(start, work)) <= self._down_from[stop] or done == NEVER:
                return done
            work -= self._open.worked(start, max(self._down_from[stop], start))
            start = self._down_until[stop]
        return self._open.finish(start, work)

    def begin(self, end: int, work: int) -> int:
        """The latest start for some work that must be done by `end`; -1 if it is long past."""
        for stop in reversed(range(bisect_left(self._down_from, end))):
            start = self._open.begin(end, work)
            if start >= self._down_until[stop] or start == LONG_PAST:
                return start
            work -= self._open.worked(min(self._down_until[stop], end), end)
            end = self._down_from[stop]
        return self._open.begin(end, work)

    def first_run(
        self, ready: int, duration: int, resumable: bool, latest: int = NEVER
    ) -> tuple[int, int]:
        """The earliest start and end. Both are NEVER if it cannot start by `latest`."""
        if not duration:
            return ready, ready
        whole = 1 if resumable else duration
        start = self._open.first_room(ready, whole, latest)
        while self._down_from and (up := self._up.first_room(start, whole, latest)) != start:
            start = self._open.first_room(up, whole, latest)
        if start == NEVER:
            return NEVER, NEVER
        end = self.finish(start, duration) if resumable else start + duration
        return (start, end) if end < NEVER else (NEVER, NEVER)

    def first_stop(self, moment: int, until: int) -> int:
        """The first tick of [moment, until) in which it does not work, or else `until`."""
        return self._open.first_stop(moment, self._up.first_stop(moment, until))
