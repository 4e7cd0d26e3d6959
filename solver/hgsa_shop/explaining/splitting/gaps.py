"""A machine's free time, and which of it is of use to an operation."""

from bisect import bisect_left, bisect_right
from collections import Counter
from typing import NamedTuple

from hgsa_shop.explaining.splitting.machine_use import MachineUse
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.stretches import Stretches
from hgsa_shop.model.time.working_time import WorkingTime


class Chances(NamedTuple):
    starts: list[Span]  # when the operation could have started
    missed: Counter[str]  # the other free ticks, by the part that their obstacle counts as
    last_obstacle: int


class Gaps:
    """Each gap has an obstacle: what follows it, or for work that can pause, the next other work.

    Gaps that are too short are counted in bulk, since each order in a long queue passes them all.
    """

    def __init__(self, use: MachineUse, working: WorkingTime, resumable: bool) -> None:
        self._spans = spans = use.free
        self._opens, self._closes = [opens for opens, _ in spans], [closes for _, closes in spans]
        found = (use.occupied.next_from(it) if resumable else it for it in self._closes)
        self._obstacles = [use.last if moment is None else moment for moment in found]
        self._rooms = [
            closes - opens + max(working.worked(closes, obstacle), 0)
            for (opens, closes), obstacle in zip(spans, self._obstacles, strict=True)
        ]
        self._by_room = sorted(range(len(spans)), key=self._rooms.__getitem__)
        self._parts = [use.part_at(obstacle) or "machines" for obstacle in self._obstacles]
        self._ended_by = {
            part: Stretches.of(
                span for span, its in zip(spans, self._parts, strict=True) if its == part
            )
            for part in dict.fromkeys(self._parts)
        }

    def chances(self, first: int, last: int, needed: int, taken: int) -> Chances:
        """Between two ticks, for `needed` ticks of work that has the machine from `taken`."""
        low, high = bisect_right(self._closes, first), bisect_left(self._opens, last)
        clear = bisect_left(self._obstacles, taken, low, high)  # from here on nothing is in its way
        roomy = bisect_left(self._by_room, needed, key=self._rooms.__getitem__)
        fewer = len(self._by_room) - roomy < clear - low
        tried = sorted(self._by_room[roomy:]) if fewer else range(low, clear)
        missed = Counter({part: it.worked(first, last) for part, it in self._ended_by.items()})
        starts = []
        for gap in (*(it for it in tried if low <= it < clear), *range(clear, high)):
            opens, closes = self._spans[gap]
            too_late = opens + self._rooms[gap] - needed + 1 if gap < clear else closes
            if (begins := max(opens, first)) < (ends := min(closes, too_late, last)):
                starts.append((begins, ends))
                missed[self._parts[gap]] -= ends - begins
        nearest = clear - 1
        in_time = low == clear or self._opens[nearest] + self._rooms[nearest] - needed >= last - 1
        return Chances(starts, missed, first if in_time else self._obstacles[nearest])
