"""When the transfer batches of a lot are done, and when the next operation needs them."""

from collections.abc import Sequence
from typing import NamedTuple

from hgsa_shop.model.time.working_time import WorkingTime


class Lot(NamedTuple):
    """How one operation works through its lot.

    With a setup of 2 and a duration of 10, four batches are done after 4, 6, 8 and 10 working
    ticks. As a successor, it needs them after 0, 4, 6 and 8.
    """

    duration: int
    setup: int
    time: WorkingTime | None = None  # None unless it may pause

    def done(self, start: int, end: int, count: int) -> list[int]:
        """Counted back from the end, as a fact may take another time than its duration.

        However quick a fact was, no batch is done before its first working tick is over.
        """
        run, worked = self.duration - self.setup, self._worked(start, end)
        lefts = (later * run // count for later in reversed(range(count)))
        return [
            min(self._finish(start, max(worked - left, 1)), end) if left else end for left in lefts
        ]

    def needed(self, start: int, count: int) -> list[int]:
        offsets = self._offsets(count)
        return [self._finish(start, offset + 1) - 1 if offset else start for offset in offsets]

    def first_start(self, ready: int, arrivals: Sequence[int]) -> int:
        """From which on it never runs dry, if it starts in working time."""
        ready = max(ready, arrivals[0])
        if len(arrivals) == 1:
            return ready
        for arrival, offset in zip(arrivals, self._offsets(len(arrivals)), strict=True):
            if arrival - ready > offset and (ahead := self._worked(ready, arrival) - offset) > 0:
                ready = self._finish(ready, ahead)
        return ready

    def first_end(self, arrivals: Sequence[int]) -> int:
        """Of work that has begun, and stands idle whenever it has to wait for a later batch."""
        _, *later = zip(arrivals, self._offsets(len(arrivals)), strict=True)
        return max((self._finish(at, self.duration - offset) for at, offset in later), default=0)

    def _offsets(self, count: int) -> list[int]:
        run = self.duration - self.setup
        return [0, *(self.setup + batch * run // count for batch in range(1, count))]

    def _worked(self, start: int, end: int) -> int:
        return self.time.worked(start, end) if self.time else end - start

    def _finish(self, start: int, work: int) -> int:
        return self.time.finish(start, work) if self.time else start + work
