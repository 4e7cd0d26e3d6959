"""One calendar's working hours, in ticks. Listing them costs by the day, never by the tick."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hgsa_shop.model.time.clock import DAY, FIRST_DAY, LAST_DAY, Clock
from hgsa_shop.model.time.spans import Ints, gaps, merged, within

YEAR = 371  # days, in whole weeks
_MARGIN = 3  # days: a shift may start on the day before, and a zone is up to a day from UTC
_WEEKDAY_OF_EPOCH = 3  # a Thursday, with Monday as 0


@dataclass(frozen=True, eq=False)
class Hours:
    clock: Clock
    weekly: Ints  # rows of (weekday from 0, start, end), in seconds from that day's midnight
    dated: Ints  # rows of (day, start, end), likewise
    closed_days: Ints
    now: int
    limit: int  # nothing is open from this tick on
    shared_with: tuple["Hours", ...] = ()  # it is open only while these are too

    def stops(self, until: int) -> Ints:
        """The closed time from now to `until`, as sorted rows that are neither empty nor touch."""
        last = until if self.closes_for_good is None else min(until, self.closes_for_good)
        return gaps(self.stretches(self.now, last), self.now, until)

    def stretches(self, first: int, last: int) -> Ints:
        """The working time in [first, last)."""
        last = min(last, self.limit)
        first_day = max(self.clock.day_of(first) - _MARGIN, FIRST_DAY)
        last_day = min(self.clock.day_of(last) + _MARGIN, LAST_DAY)
        mondays = np.arange(first_day - (first_day + _WEEKDAY_OF_EPOCH) % 7, last_day + 1, 7)
        weekly = np.tile(self.weekly, (len(mondays), 1))
        weekly[:, 0] += np.repeat(mondays, len(self.weekly))
        weekly = weekly.compress(~np.isin(weekly[:, 0], self.closed_days), axis=0)
        shifts = np.concatenate((weekly, self.dated))
        shifts = shifts.compress((shifts[:, 0] >= first_day) & (shifts[:, 0] <= last_day), axis=0)
        seconds = self.clock.in_utc(shifts[:, :1] * DAY + shifts[:, 1:])
        own = within(self.clock.whole_ticks(merged(seconds)), first, last)
        if not self.shared_with:
            return own
        every = own, *(other.stretches(first, last) for other in self.shared_with)
        return gaps(
            merged(np.concatenate([gaps(each, first, last) for each in every])), first, last
        )

    @cached_property
    def ordinary(self) -> "Hours":
        """The weeks that come again and again: those with no dates and no change of the clocks."""
        clock = self.clock.without_daylight_saving(self.now)
        shared = tuple(other.ordinary for other in self.shared_with)
        dated, closed = self.dated[:0], self.closed_days[:0]
        return replace(self, clock=clock, dated=dated, closed_days=closed, shared_with=shared)

    @cached_property
    def ordinary_fortnight(self) -> Ints:
        """Two ordinary weeks from now, which hold each weekly stretch whole."""
        return self.ordinary.stretches(self.now, self.now + self.clock.length(14))

    @cached_property
    def open_share(self) -> float:
        """Roughly how much of a week it works, or of the time until it closes for good."""
        if self.closes_for_good is None:
            spans, length = self.ordinary_fortnight, self.clock.length(14)
        else:
            spans = self.stretches(self.now, self.closes_for_good)
            length = self.closes_for_good - self.now
        return max(int(np.diff(spans).sum()), 1) / max(min(length, self.limit - self.now), 1)

    @cached_property
    def regular_from(self) -> int:
        """A tick after the last dated shift and closed date, and not before now."""
        last_day = max(
            self.dated[:, 0].max(initial=FIRST_DAY), self.closed_days.max(initial=FIRST_DAY)
        )
        own = min(self.clock.start_of(int(last_day) + _MARGIN) + 1, self.limit)
        return max(own, self.now, *(other.regular_from for other in self.shared_with))

    @cached_property
    def closes_for_good(self) -> int | None:
        """The end of the last stretch, or now if that is past; None if work goes on every week."""
        if len(self.ordinary_fortnight):
            return None
        # Long ticks can miss a short shift in some weeks and meet it in others.
        if len(self.stretches(self.regular_from, self.regular_from + self.clock.length(YEAR))):
            return None
        return int(self.stretches(self.now, self.regular_from).max(initial=self.now))
