"""Between a machine's working ticks and the ticks that really pass."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple


class Piece(NamedTuple):
    """Starts, in working ticks, from which an operation meets the same stops."""

    first: int
    last: int
    lost: int  # the stopped ticks before it starts
    paused: int  # and while it runs


class WorkingClock:
    def __init__(self, stops: Sequence[tuple[int, int]]) -> None:
        self._stops = stops
        self._lost = [0, *accumulate(end - start for start, end in stops)]
        self._worked = [start - lost for (start, _), lost in zip(stops, self._lost, strict=False)]

    def worked_by(self, moment: int) -> int:
        passed = bisect_right(self._stops, moment, key=lambda stop: stop[0])
        unspent = max(self._stops[passed - 1][1] - moment, 0) if passed else 0
        return moment - self._lost[passed] + unspent

    def pieces(self, duration: int, horizon: int) -> Iterator[Piece]:
        beyond = self.worked_by(horizon) - duration + 1
        edges = {0, beyond, *self._worked, *(tick - duration + 1 for tick in self._worked)}
        for low, high in pairwise(sorted(edge for edge in edges if 0 <= edge <= beyond)):
            at_start, at_end = (
                self._lost[bisect_right(self._worked, tick)] for tick in (low, low + duration - 1)
            )
            yield Piece(low, high - 1, at_start, at_end - at_start)
