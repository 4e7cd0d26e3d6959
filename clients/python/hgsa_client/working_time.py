"""When each machine works: during its calendar's shifts, less its downtime."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from hgsa.v1.problem_pb2 import Machine, Problem
from hgsa_client.errors import InputError
from hgsa_client.shifts import Shifts, Span, merged, outside

_WEEKS_IN_A_YEAR = 53


def working_times(problem: Problem) -> dict[str, "WorkingTime"]:
    """The working time of each machine, by its id."""
    calendars = {calendar.id: Shifts(problem, calendar) for calendar in problem.calendars}
    for machine in problem.machines:
        if machine.calendar_id and machine.calendar_id not in calendars:
            raise InputError(
                f"machine {machine.id!r} has a calendar {machine.calendar_id!r} that is not known"
            )
    return {
        machine.id: WorkingTime(machine, calendars.get(machine.calendar_id))
        for machine in problem.machines
    }


class WorkingTime:
    """One machine's working time. Shifts repeat for ever, so they are listed as far as is asked."""

    def __init__(self, machine: Machine, shifts: Shifts | None = None) -> None:
        self.downtime = merged((each.start, each.end) for each in machine.downtime)
        self._machine_id, self._shifts = machine.id, shifts
        self._regular_from = max(
            shifts.regular_from if shifts else 0, self.downtime[-1][1] if self.downtime else 0
        )
        self._listed: Span | None = None
        self._keep(self.downtime)

    def stops(self, first: int, last: int) -> list[Span]:
        """When it does not work between two ticks: sorted, and neither touching nor empty."""
        if last <= first:
            return []
        self._list(first, last)
        within = self._stops[bisect_right(self._ends, first) : bisect_left(self._starts, last)]
        return [(max(start, first), min(end, last)) for start, end in within]

    def off_shift(self, first: int, last: int) -> list[Span]:
        """The stops between two ticks that its calendar alone would make."""
        return self._shifts.gaps(first, last) if self._shifts and first < last else []

    def between(self, start: int, end: int) -> int:
        """The working ticks in [start, end)."""
        if end <= start:
            return 0
        self._list(start, end)
        return self._worked_by(end) - self._worked_by(start)

    def end_of(self, start: int, work: int) -> int:
        """When `work` working ticks from `start` are done, pausing at each stop."""
        return self.first_run(start, work, resumable=True)[1]

    def start_of(self, work: int, end: int, earliest: int) -> int:
        """The latest start for `work` working ticks to be done by `end`, or else `earliest`."""
        for opens, closes in reversed(outside(self.stops(earliest, end), earliest, end)):
            if work <= closes - opens:
                return closes - work
            work -= closes - opens
        return earliest

    def first_run(self, ready: int, duration: int, resumable: bool) -> Span:
        """The earliest start and end of an operation, if the machine has nothing else to do."""
        if duration <= 0:
            return ready, ready
        first, left, moment = ready, duration, ready
        # Weeks only repeat after `_regular_from`, so a year of them with no headway is final.
        headway = max(ready, self._regular_from)
        while self._shifts is None or moment < headway + self._shifts.week * _WEEKS_IN_A_YEAR:
            self._list(moment, moment + left)
            following = bisect_right(self._ends, moment)
            if following == len(self._stops) or self._starts[following] >= moment + left:
                return first, moment + left
            start, end = self._stops[following]
            if resumable and moment < start:
                left, headway = left - (start - moment), max(headway, start)
            first, moment = end if left == duration else first, end
        raise InputError(
            f"machine {self._machine_id!r} has no working time for {duration} ticks of work "
            f"from tick {ready} on"
        )

    def _list(self, first: int, last: int) -> None:
        if self._shifts is None:
            return
        low, high = self._listed or (first, first)
        if self._listed and low <= first and last <= high:
            return
        # Growing by at least half keeps the cost of all the listings linear.
        more = (high - low) // 2 + self._shifts.week
        low = min(first, low - more) if first < low else low
        high = max(last, high + more) if last > high else high
        self._keep(merged([*self.downtime, *self._shifts.gaps(low, high)]))
        self._listed = low, high

    def _keep(self, stops: list[Span]) -> None:
        self._stops = stops
        self._starts, self._ends = [start for start, _ in stops], [end for _, end in stops]
        self._lost = [0, *accumulate(end - start for start, end in stops)]

    def _worked_by(self, moment: int) -> int:
        begun = bisect_right(self._starts, moment)
        still_to_come = max(self._ends[begun - 1] - moment, 0) if begun else 0
        return moment - self._lost[begun] + still_to_come
