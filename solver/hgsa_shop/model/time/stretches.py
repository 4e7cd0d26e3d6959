"""Questions about a list of stretches of working time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import Self

import numpy as np

from hgsa_shop.model.time.intervals import Span, merged
from hgsa_shop.model.time.spans import Ints

NEVER = 2**60
LONG_PAST = -1


class Stretches:
    """All the working time in [low, high), from merged rows of (start, end)."""

    def __init__(self, rows: Ints, low: int, high: int) -> None:
        self.low, self.high = low, high
        lengths = rows[:, 1] - rows[:, 0]
        # Views are quick to bisect, and a quarter of the size of lists.
        self._starts, self._ends = rows[:, 0].copy().data, rows[:, 1].copy().data
        self._before = np.append(0, np.cumsum(lengths)).data
        self._longest = int(lengths.max(initial=0))

    @classmethod
    def of(cls, spans: Iterable[Span]) -> Self:
        return cls(np.array(merged(spans), np.int64).reshape(-1, 2), -NEVER, NEVER)

    def within(self, first: int, last: int) -> list[Span]:
        low, high = bisect_right(self._ends, first), bisect_left(self._starts, last)
        spans = list(zip(self._starts[low:high], self._ends[low:high], strict=True))
        if spans:
            spans[0] = max(spans[0][0], first), spans[0][1]
            spans[-1] = spans[-1][0], min(spans[-1][1], last)
        return spans

    def next_from(self, moment: int) -> int | None:
        """The start of the first stretch that begins at `moment` or later."""
        stretch = bisect_left(self._starts, moment)
        return self._starts[stretch] if stretch < len(self._starts) else None

    def worked(self, start: int, end: int) -> int:
        return self._worked_by(end) - self._worked_by(start)

    def finish(self, start: int, work: int) -> int:
        target = self._worked_by(start) + work
        if target > self._before[-1]:
            return NEVER
        stretch = bisect_left(self._before, target) - 1
        return self._starts[stretch] + target - self._before[stretch]

    def begin(self, end: int, work: int) -> int:
        if (target := self._worked_by(end) - work) < 0:
            return LONG_PAST
        stretch = bisect_right(self._before, target) - 1
        return self._starts[stretch] + target - self._before[stretch]

    def first_room(self, ready: int, length: int, latest: int) -> int:
        """The first start of so many working ticks in a row, or NEVER if that is after `latest`."""
        if length <= self._longest:
            starts, ends = self._starts, self._ends
            for stretch in range(bisect_right(ends, ready), len(ends)):
                if (start := max(starts[stretch], ready)) + length <= ends[stretch]:
                    return start if start <= latest else NEVER
        return NEVER

    def first_stop(self, moment: int, until: int) -> int:
        stretch = bisect_right(self._starts, moment) - 1
        return min(max(self._ends[stretch], moment), until) if stretch >= 0 else moment

    def _worked_by(self, moment: int) -> int:
        begun = bisect_right(self._starts, moment)
        if begun and (left := self._ends[begun - 1] - moment) > 0:
            return self._before[begun] - left
        return self._before[begun]
