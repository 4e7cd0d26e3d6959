"""A calendar's working time, listed only in the months that questions are about."""

from hgsa_shop.model.limits import CALENDAR_DAYS
from hgsa_shop.model.time.hours import Hours
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.stretches import LONG_PAST, NEVER, Stretches

_MONTH = 28  # days


class ShiftTime:
    """Answers as `Stretches` would if it held them all."""

    def __init__(self, hours: Hours, since: int = 0) -> None:
        self._hours, self._month = hours, hours.clock.length(_MONTH)
        self._floor = max(hours.now - hours.clock.length(CALENDAR_DAYS), since)
        self._ceiling = hours.closes_for_good or hours.limit
        self._listed: dict[int, Stretches] = {}  # by months from now

    def within(self, first: int, last: int) -> list[Span]:
        return self._covering(first, last).within(first, last)

    def worked(self, start: int, end: int) -> int:
        return self._covering(start, end).worked(start, end)

    def finish(self, start: int, work: int) -> int:
        listed = self._covering(start, start + work)
        while (end := listed.finish(start, work)) == NEVER and listed.high < self._ceiling:
            listed = self._covering(start, 2 * listed.high - start)
        return end

    def begin(self, end: int, work: int) -> int:
        listed = self._covering(end - 1, end)
        while (start := listed.begin(end, work)) == LONG_PAST and listed.low > self._hours.now:
            listed = self._covering(max(2 * listed.low - end - 1, self._hours.now), end)
        return start

    def first_room(self, ready: int, length: int, latest: int) -> int:
        listed, enough = self._covering(ready, ready + length), min(latest + length, self._ceiling)
        while (start := listed.first_room(ready, length, latest)) == NEVER and listed.high < enough:
            listed = self._covering(ready, 2 * listed.high - ready)
        return start

    def first_stop(self, moment: int, until: int) -> int:
        return self._covering(moment, until).first_stop(moment, until)

    def _covering(self, first: int, last: int) -> Stretches:
        now, last = self._hours.now, min(last, self._ceiling)
        month = (min(max(first, self._floor), self._ceiling) - now) // self._month
        listed = self._listed.get(month)
        if listed is None or listed.high < last:
            months = range(month, max((last - now) // self._month, month) + 1)
            low = max(now + months.start * self._month, self._floor)
            high = min(now + months.stop * self._month, self._ceiling)
            listed = Stretches(self._hours.stretches(low, high), low, high)
            self._listed.update(dict.fromkeys(months, listed))
        return listed
