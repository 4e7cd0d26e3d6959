"""Between ticks and local time. Days and seconds count from the start of 1970."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta, timezone, tzinfo
from typing import Self

import numpy as np

from hgsa_solver.domain.limits import HORIZON_LIMIT
from hgsa_solver.domain.spans import Ints

DAY = 86_400  # seconds
NANOSECONDS = 10**9
EPOCH = datetime(1970, 1, 1)

# Short of the ends of what `datetime` holds, so that a night shift still has a morning.
FIRST_DAY, LAST_DAY = (date.min - EPOCH.date()).days + 1, (date.max - EPOCH.date()).days - 3


@dataclass(frozen=True)
class Clock:
    origin: int  # nanoseconds
    unit: int  # nanoseconds
    zone: tzinfo
    _midnight_offsets: dict[int, int] = field(default_factory=dict, init=False)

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
        offset = self._offset(self.day_of(tick) * DAY)
        return replace(self, zone=timezone(timedelta(seconds=offset)))

    def in_utc(self, local: Ints) -> Ints:
        """Seconds on the wall clock, as seconds in UTC."""
        days, day = np.unique(local.ravel() // DAY, return_inverse=True)
        morning, night = (
            np.array([self._midnight_offset(each) for each in (days + later).tolist()], np.int64)
            for later in (0, 1)
        )
        offsets = morning[day]
        changing = np.flatnonzero((morning != night)[day])
        offsets[changing] = [self._offset(second) for second in local.ravel()[changing].tolist()]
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

    def _midnight_offset(self, day: int) -> int:
        if day not in self._midnight_offsets:
            self._midnight_offsets[day] = self._offset(day * DAY)
        return self._midnight_offsets[day]

    def _offset(self, local: int) -> int:
        """Python reads a skipped or repeated time with the earlier offset, as RFC 5545 does."""
        offset = self.zone.utcoffset(EPOCH + timedelta(seconds=local))
        return int(offset.total_seconds()) if offset else 0
