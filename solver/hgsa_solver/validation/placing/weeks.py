"""What fits into an ordinary week, and so can be put off until its machines are free."""

import numpy as np

from hgsa_solver.domain.hours import YEAR
from hgsa_solver.domain.instance import Flags, Instance
from hgsa_solver.domain.spans import gaps, merged
from hgsa_solver.domain.working_time import NEVER, WorkingTime

_NO_STOPS = np.zeros((0, 2), np.int64)


class OrdinaryWeeks:
    """Weeks with no downtime, no dates and no change of the clocks."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._calendar: list[int] = instance.calendar.tolist()
        self._times: dict[int, WorkingTime] = {}
        self._common: dict[frozenset[int], int] = {}
        self._never = WorkingTime(None, np.array([[0, NEVER]]))
        self.always = WorkingTime(None, _NO_STOPS)
        self._last_stop = np.zeros(len(self._calendar), np.int64)
        np.maximum.at(self._last_stop, instance.downtime[:, 0], instance.downtime[:, 2])
        # A machine that is down until the calendars end has no such week.
        self._gone = (self._last_stop >= instance.calendar_limit) & bool(instance.calendars)

    def working_time(self, machine: int) -> WorkingTime:
        if self._gone[machine]:
            return self._never
        if (calendar := self._calendar[machine]) < 0:
            return self.always
        if calendar not in self._times:
            hours = self._instance.calendars[calendar].ordinary
            self._times[calendar] = WorkingTime(hours, _NO_STOPS)
        return self._times[calendar]

    def longest_stretch(self, calendars: frozenset[int]) -> int:
        """The longest time for which all of these calendars work at once."""
        if calendars not in self._common:
            instance = self._instance
            first = instance.now
            last = first + instance.calendars[0].clock.length(14)
            stops = [gaps(instance.calendars[c].ordinary_fortnight, first, last) for c in calendars]
            longest = int(np.diff(gaps(merged(np.concatenate(stops)), first, last)).max(initial=0))
            self._common[calendars] = longest if longest < last - first else NEVER
        return self._common[calendars]

    def fitting_modes(self) -> Flags:
        """The modes that fit, and that plainly end before the calendars do."""
        instance = self._instance
        owner = np.repeat(np.arange(len(instance.product)), np.diff(instance.first_mode))
        calendar, duration = instance.calendar[instance.mode_machine], instance.mode_duration
        numbers = range(len(instance.calendars))
        longest = np.array([*(self.longest_stretch(frozenset([c])) for c in numbers), NEVER])
        share = np.array([*(hours.open_share for hours in instance.calendars), 1])
        ready = np.maximum(instance.release[owner], self._last_stop[instance.mode_machine])
        room = (instance.calendar_limit - ready - instance.ticks_per_week) * share[calendar] / 2
        fits = np.where(instance.resumable[owner], 1, duration) <= longest[calendar]
        fits &= ~self._gone[instance.mode_machine] & ((calendar < 0) | (duration <= room))
        fitting: Flags = fits | (duration == 0)
        return fitting

    def last_chance(self, machines: set[int], release: int) -> int:
        """A year after the last release, downtime or date: what fits at all has fitted by then."""
        instance = self._instance
        calendars = [instance.calendars[c] for m in machines if (c := self._calendar[m]) >= 0]
        if not calendars:
            return NEVER
        irregular = [release, *(c.regular_from for c in calendars)]
        irregular += [int(self._last_stop[machine]) for machine in machines]
        return max(irregular) + calendars[0].clock.length(YEAR)
