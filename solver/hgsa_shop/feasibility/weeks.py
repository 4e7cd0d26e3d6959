"""What plainly fits the calendars: into an ordinary week, or into a dated shift that is to come."""

import numpy as np

from hgsa_shop.model.instance import Flags, Instance, Ints
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.teams import Teams
from hgsa_shop.model.time.spans import gaps, merged
from hgsa_shop.model.time.working_time import NEVER


class OrdinaryWeeks:
    """Weeks with no downtime, no dates and no change of the clocks."""

    def __init__(self, instance: Instance, checkpoint: Checkpoint) -> None:
        self._instance, self._checkpoint = instance, checkpoint
        self.teams = Teams(instance, ordinary=True)
        self._last_stop = np.array(self.teams.last_stop)
        # A machine that is down until the calendars end has no such week.
        self._gone = (self._last_stop >= instance.calendar_limit) & bool(instance.calendars)

    def have_stretch(self, calendars: frozenset[int], ready: Ints, lengths: Ints) -> Flags:
        """Whether these calendars all work for so long at once, every week or after `ready`."""
        hours, first = [self._instance.calendars[c] for c in calendars], self._instance.now
        if closings := [h.closes_for_good for h in hours if h.closes_for_good is not None]:
            last = min(closings)
            stretches = gaps(merged(np.concatenate([h.stops(last) for h in hours])), first, last)
            longest_from = np.maximum.accumulate(np.append(np.diff(stretches), 0)[::-1])[::-1]
            longest = longest_from[np.searchsorted(stretches[:, 0], ready)]
        else:
            last = first + hours[0].clock.length(14)
            stops = np.concatenate([gaps(h.ordinary_fortnight, first, last) for h in hours])
            longest = np.diff(gaps(merged(stops), first, last)).max(initial=0)
            longest = np.where(longest < last - first, longest, NEVER)
        fitting: Flags = lengths <= longest
        return fitting

    def ready(self, modes: Ints) -> Ints:
        """A time from which only their calendars hold these modes back."""
        instance = self._instance
        owner = np.searchsorted(instance.first_mode, modes, side="right") - 1
        ready: Ints = np.maximum(
            instance.release[owner], self._last_stop[instance.mode_machine[modes]]
        )
        return ready

    def fitting_modes(self) -> Flags:
        """The modes that fit, and that plainly end before the calendars do."""
        instance, duration = self._instance, self._instance.mode_duration
        calendar = instance.calendar[instance.mode_machine]
        ready = self.ready(np.arange(len(duration)))
        resumable = np.repeat(instance.resumable, np.diff(instance.first_mode))
        fits, order = calendar < 0, np.argsort(calendar, kind="stable")
        edges = np.searchsorted(calendar[order], np.arange(len(instance.calendars) + 1))
        for number, modes in enumerate(np.split(order, edges)[1:-1]):
            self._checkpoint()
            weekly = instance.calendars[number].closes_for_good is None
            whole = np.where(resumable[modes] & weekly, 1, duration[modes])
            fits[modes] = self.have_stretch(frozenset([number]), ready[modes], whole)
            if weekly:
                fits[modes] &= duration[modes] <= self._room(number, ready[modes])
        fitting: Flags = (fits & ~self._gone[instance.mode_machine]) | (duration == 0)
        return fitting

    def has_room(self, machine: int, work: int) -> bool:
        """Whether the weeks that follow every date and downtime plainly hold that much."""
        hours = self._instance.calendars[calendar := self.teams.calendar[machine]]
        ready = np.maximum(self._last_stop[machine], hours.regular_from)
        return hours.closes_for_good is None and bool(work <= self._room(calendar, ready))

    def _room(self, calendar: int, ready: Ints) -> Ints:
        instance = self._instance
        left = instance.calendar_limit - ready - instance.ticks_per_week
        room: Ints = left * instance.calendars[calendar].open_share // 2
        return room
