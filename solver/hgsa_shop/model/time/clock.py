"""Between ticks and local time. Days and seconds count from the start of 1970."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Self

import numpy as np

from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.time.spans import Ints

DAY = 86_400  # seconds
NANOSECONDS = 10**9
EPOCH = datetime(1970, 1, 1)

# Short of the ends of what `datetime` holds, so that a night shift still has a morning.
FIRST_DAY, LAST_DAY = (date.min - EPOCH.date()).days + 1, (date.max - EPOCH.date()).days - 3
_DAYS_AT_ONCE = 64  # for which a zone is asked its offsets


@dataclass(frozen=True)
class Clock:
    origin: int  # nanoseconds
    unit: int  # nanoseconds
    zone: tzinfo

    def length(self, days: int) -> int:
        """In ticks, rounded up."""
        return min(-(-days * DAY * NANOSECONDS // self.unit), HORIZON_LIMIT)

    def day_of(self, tick: int) -> int:
        """In UTC, which is within a day of any zone."""
        day = (self.origin + tick * self.unit) // (DAY * NANOSECONDS)
        return min(max(day, FIRST_DAY), LAST_DAY)

    def start_of(self, day: int) -> int:
        """The tick in which a day begins in UTC."""
        return (day * DAY * NANOSECONDS - self.origin) // self.unit

    def without_daylight_saving(self, tick: int) -> Self:
        """A clock that stays for ever as this one is at `tick`."""
        offset = _offset(self.zone, self.day_of(tick) * DAY)
        return replace(self, zone=timezone(timedelta(seconds=offset)))

    def in_utc(self, local: Ints) -> Ints:
        """Seconds on the wall clock, as seconds in UTC."""
        if not local.size:
            return local
        days = local.ravel() // DAY
        first = int(days.min())
        midnights = _midnight_offsets(self.zone, first, int(days.max()) + 1)
        offsets = midnights[days - first]
        changing = np.flatnonzero(offsets != midnights[days - first + 1])
        offsets[changing] = [_offset(self.zone, each) for each in local.ravel()[changing].tolist()]
        in_utc: Ints = local - offsets.reshape(local.shape)
        return in_utc

    def whole_ticks(self, spans: Ints) -> Ints:
        """Rows of seconds in UTC as rows of ticks, with their edges moved inward."""
        if self.origin % NANOSECONDS or self.unit % NANOSECONDS:
            since, unit = spans.astype(object) * NANOSECONDS - self.origin, self.unit
        else:
            since, unit = spans - self.origin // NANOSECONDS, self.unit // NANOSECONDS
        rows = np.column_stack((-(-since[:, 0] // unit), since[:, 1] // unit))
        ticks: Ints = np.clip(rows, -HORIZON_LIMIT, HORIZON_LIMIT).astype(np.int64)
        return ticks

    @lru_cache(maxsize=8)  # noqa: B019 (all of a problem's calendars ask the same)
    def repeats(self, first: int, last: int, days: int) -> tuple[Ints, Ints]:
        """Cuts the time between two ticks into spells, each of which reads on the wall like part of
        the `days` that begin a week after `first`, were the clocks never changed. Gives the tick at
        which each begins, to within a day, and by how many ticks it is later."""
        today = self.day_of(first)
        midnights = _midnight_offsets(self.zone, today, self.day_of(last))
        seconds = (np.arange(len(midnights)) - 7) // days * days * DAY - (midnights - midnights[0])
        changes = np.flatnonzero(np.diff(seconds)) + 1
        begins = [first, *(self.start_of(today + day) for day in changes.tolist())]
        later = [each * NANOSECONDS // self.unit for each in seconds[[0, *changes]].tolist()]
        return np.array(begins, np.int64), np.array(later, np.int64)


def _midnight_offsets(zone: tzinfo, first_day: int, last_day: int) -> Ints:
    batches = range(first_day // _DAYS_AT_ONCE, last_day // _DAYS_AT_ONCE + 1)
    offsets = np.concatenate([_batch_of_offsets(zone, batch) for batch in batches])
    return offsets[first_day % _DAYS_AT_ONCE :][: last_day - first_day + 1]


@lru_cache(maxsize=2048)
def _batch_of_offsets(zone: tzinfo, batch: int) -> Ints:
    days = (batch * _DAYS_AT_ONCE + np.arange(_DAYS_AT_ONCE)).clip(FIRST_DAY - 1, LAST_DAY + 3)
    return np.array([_offset(zone, day * DAY) for day in days.tolist()], np.int64)


def _offset(zone: tzinfo, local: int) -> int:
    """Python reads a skipped or repeated time with the earlier offset, as RFC 5545 does."""
    offset = zone.utcoffset(EPOCH + timedelta(seconds=local))
    return int(offset.total_seconds()) if offset else 0
