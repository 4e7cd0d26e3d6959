"""Answers questions about an instance's machines, one at a time, for validation and reports."""

import numpy as np

from hgsa_solver.domain.instance import Instance
from hgsa_solver.domain.spans import Flags
from hgsa_solver.domain.working_time import WorkingTime

ANY = 0  # in a rule; as an operation's family it means none


class Machines:
    """Works each thing out when it is first asked for. Not for sharing between threads."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        numbers = np.arange(len(instance.capacity) + 1)
        self._first_stop: list[int] = np.searchsorted(instance.downtime[:, 0], numbers).tolist()
        self._first_rule: list[int] = np.searchsorted(instance.changeovers[:, 0], numbers).tolist()
        self._calendar: list[int] = instance.calendar.tolist()
        self._times: dict[tuple[int, int], WorkingTime] = {}
        self._rules: dict[int, dict[tuple[int, int], int]] = {}
        self.changes_over: Flags = np.diff(self._first_rule) > 0

    def working_time(self, machine: int) -> WorkingTime:
        first, end = self._first_stop[machine : machine + 2]
        calendar = self._calendar[machine]
        key = calendar, machine if first < end else -1  # machines with no downtime share one
        if key not in self._times:
            hours = self._instance.calendars[calendar] if calendar >= 0 else None
            self._times[key] = WorkingTime(hours, self._instance.downtime[first:end, 1:])
        return self._times[key]

    def changeover(self, machine: int, before: int, after: int) -> int:
        """The working ticks between two families. `before` is -1 for a machine not yet set."""
        if machine not in self._rules:
            rows = self._instance.changeovers[slice(*self._first_rule[machine : machine + 2])]
            _, sources, targets, durations = rows.T.tolist()
            self._rules[machine] = dict(
                zip(zip(sources, targets, strict=True), durations, strict=True)
            )
        rules = self._rules[machine]
        if before < 0 or before == after == ANY:
            return 0
        if before == after:
            return rules.get((before, after), 0)
        exact = [(before, after)] if before and after else []
        into, out_of = [(ANY, after)] if after else [], [(before, ANY)] if before else []
        for pair in (*exact, *into, *out_of):
            if pair in rules:
                return rules[pair]
        return rules.get((ANY, ANY), 0)
