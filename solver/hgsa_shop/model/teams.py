"""When machines and resources work, alone or together."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.demands import Demand
from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.model.time.hours import YEAR, Hours
from hgsa_shop.model.time.shift_time import ShiftTime
from hgsa_shop.model.time.spans import merged
from hgsa_shop.model.time.working_time import NEVER, WorkingTime

_REMEMBERED = 1024  # there can be a crew for each operation, each with all its members' downtime


class Team(NamedTuple):
    """The working time of a machine and the resources that are chosen for one operation."""

    time: WorkingTime
    attended: WorkingTime | None  # with those who are needed only for the setup, if there are any
    regular_from: int
    year: int  # NEVER if none of them has a calendar

    def first_run(
        self, ready: int, duration: int, setup: int, resumable: bool, latest: int = NEVER
    ) -> tuple[int, int]:
        """The earliest start and end, or NEVER. What fits at all fits within a regular year."""
        latest = min(latest, max(ready, self.regular_from) + self.year)
        while True:
            start, end = self.time.first_run(ready, duration, resumable, latest)
            if self.attended is None or start == NEVER:
                return start, end
            if (ready := self.attended.first_run(start, setup, False, latest)[0]) == start:
                return start, end
            if ready == NEVER:
                return NEVER, NEVER


class Teams:
    """A worker is a machine or a resource. Resources are numbered after the machines here.

    Nobody works before `since`. With `ordinary`, all is as in the weeks that have no downtime, no
    dates and no change of the clocks.
    """

    def __init__(self, instance: Instance, since: int = 0, *, ordinary: bool = False) -> None:
        self._calendars, self.first_resource = instance.calendars, len(instance.capacity)
        self.calendar: list[int] = np.append(instance.calendar, instance.resource_calendar).tolist()
        others = instance.resource_downtime + np.array([self.first_resource, 0, 0])
        stops = np.concatenate((instance.downtime, others))
        last_stop = np.zeros(len(self.calendar), np.int64)
        np.maximum.at(last_stop, stops[:, 0], stops[:, 2])
        self.last_stop: list[int] = last_stop.tolist()
        if ordinary:  # one that is down until the calendars end has no such week
            stops = stops[(stops[:, 2] >= instance.calendar_limit) & bool(instance.calendars)]
            stops[:, 1:] = 0, NEVER
            stops = np.unique(stops, axis=0)
        self._first: list[int] = np.searchsorted(stops[:, 0], range(len(last_stop) + 1)).tolist()
        self._year = instance.calendars[0].clock.length(YEAR) if instance.calendars else NEVER
        self._alone: dict[int, WorkingTime] = {}
        self._time = _joint_time(instance.calendars, stops[:, 1:], self._first, since, ordinary)

    def of_worker(self, worker: int) -> WorkingTime:
        if worker not in self._alone:
            self._alone[worker] = self._shared([worker])
        return self._alone[worker]

    def of_resource(self, resource: int) -> WorkingTime:
        return self.of_worker(self.first_resource + resource)

    def of_calendars(self, calendars: frozenset[int]) -> WorkingTime:
        return self._time(calendars, frozenset())

    def together(self, machine: int, resources: Sequence[int]) -> WorkingTime:
        if not resources:
            return self.of_worker(machine)
        return self._shared([machine, *self.workers(resources)])

    def throughout(
        self, machine: int, demands: Sequence[Demand], picks: Sequence[int]
    ) -> WorkingTime:
        """With those who stay beyond the setup. `picks` may stop short of the last demands."""
        pairs = zip(demands, picks, strict=False)
        return self.together(machine, [pick for demand, pick in pairs if not demand.setup_only])

    def team(self, machine: int, demands: Sequence[Demand], picks: Sequence[int]) -> Team:
        everyone = [machine, *self.workers(picks)]
        is_attended = any(demand.setup_only for demand in demands[: len(picks)])
        attended = self._shared(everyone) if is_attended else None
        return Team(self.throughout(machine, demands, picks), attended, *self._regular(everyone))

    def last_chance(self, machines: Iterable[int], resources: Iterable[int], release: int) -> int:
        """A year after the last release, downtime or date: what fits at all has fitted by then."""
        regular_from, year = self._regular([*machines, *self.workers(resources)])
        return min(max(release, regular_from) + year, NEVER)

    def workers(self, resources: Iterable[int]) -> list[int]:
        return [self.first_resource + each for each in resources]

    def calendars_of(self, workers: Iterable[int]) -> frozenset[int]:
        return frozenset([c for each in workers if (c := self.calendar[each]) >= 0])

    def _regular(self, workers: Sequence[int]) -> tuple[int, int]:
        dates = [self._calendars[c].regular_from for c in self.calendars_of(workers)]
        regular_from = max([self.last_stop[each] for each in workers] + dates)
        return regular_from, self._year if dates else NEVER

    def _shared(self, workers: Sequence[int]) -> WorkingTime:
        """It is one object for all who have no downtime and the same calendars."""
        stopping = frozenset([w for w in workers if self._first[w] < self._first[w + 1]])
        return self._time(self.calendars_of(workers), stopping)


def _joint_time(
    calendars: Sequence[Hours], stops: Ints, first: list[int], since: int, ordinary: bool
) -> Callable[[frozenset[int], frozenset[int]], WorkingTime]:
    """By calendars, and by the workers who have downtime. Caches on `Teams` would make a cycle."""

    @lru_cache(_REMEMBERED)
    def shifts(followed: frozenset[int]) -> ShiftTime:
        own, *others = (calendars[each] for each in followed)
        hours = replace(own, shared_with=tuple(others)) if others else own
        return ShiftTime(hours.ordinary if ordinary else hours, since)

    @lru_cache(_REMEMBERED)
    def time(followed: frozenset[int], stopping: frozenset[int]) -> WorkingTime:
        each = [stops[first[worker] : first[worker + 1]] for worker in stopping] or [stops[:0]]
        downtime = merged(np.concatenate(each)) if len(each) > 1 else each[0]
        return WorkingTime(shifts(followed) if followed else None, downtime, since)

    return time
