"""The shop in which work is to be placed: its hours, and the work that is already booked."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hgsa_shop.feasibility.holds import BOOKED, Usage
from hgsa_shop.feasibility.trials import Trials
from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.teams import Teams
from hgsa_shop.model.time.working_time import NEVER, WorkingTime


class MachineRun(NamedTuple):
    start: int
    end: int
    family: int
    member: int = BOOKED
    pinned: bool = True  # no changeover is asked between two that are
    size: int = 1
    started: bool = False


class Floor:
    def __init__(
        self,
        instance: Instance,
        machines: Machines,
        working_time: Callable[[int], WorkingTime],
        *,
        changeovers: bool = True,
        teams: Teams | None = None,
    ) -> None:
        """With no `teams`, resources always work."""
        self.teams, self.usage = teams, Usage(instance.resource_capacity.tolist())
        self.working_time, self.changeover = working_time, machines.changeover
        self.capacity: list[int] = instance.capacity.tolist()
        self.places: list[int] = instance.places.tolist()
        self.runs_loads: list[bool] = instance.runs_loads.tolist()
        self.changes_over: list[bool] = (machines.changes_over & changeovers).tolist()
        self.contended: list[bool] = (machines.can_be_full | machines.changes_over).tolist()
        self._booked: dict[int, list[MachineRun]] = defaultdict(list)
        self._longest: dict[int, int] = defaultdict(int)
        self._free_from: dict[int, int] = defaultdict(int)

    def book(self, machine: int, run: MachineRun) -> None:
        """A load is one booking."""
        if self.contended[machine]:
            booked = self._booked[machine]
            at = bisect_left(booked, run[:3]) if self.runs_loads[machine] else len(booked)
            if at < len(booked) and booked[at][:3] == run[:3]:
                load = booked.pop(at)
                run = run._replace(
                    pinned=run.pinned and load.pinned,
                    size=run.size + load.size,
                    started=run.started or load.started,
                )
            insort(booked, run)
            self._longest[machine] = max(self._longest[machine], run.end - run.start)
            self._free_from[machine] = max(self._free_from[machine], run.end)

    def book_fixed_work(self, instance: Instance, operations: Ints) -> None:
        """Facts that overlap on a machine with one place become one booking, which is full."""
        operations = operations[np.argsort(instance.fixed_start[operations], kind="stable")]
        columns = instance.fixed_start, instance.fixed_end, instance.family, instance.size
        rows = zip(*(column[operations].tolist() for column in columns), strict=True)
        for operation, (start, end, family, size) in zip(operations.tolist(), rows, strict=True):
            machine = instance.fixed_machine.item(operation)
            booked, started = self._booked[machine], instance.started.item(operation)
            if start < end:
                overlaps = self.places[machine] == 1 and booked and booked[-1].end > start
                joins = overlaps and booked[-1][:3] == (start, end, family)
                if overlaps and not (joins and self.runs_loads[machine]):
                    start, end, size = booked[-1].start, max(booked.pop().end, end), NEVER
                self.book(machine, MachineRun(start, end, family, size=size, started=started))

    def near(self, machine: int, start: int, end: int) -> list[MachineRun]:
        """At least the bookings that touch [start, end), and one more on either side."""
        if not (booked := self._booked.get(machine)):
            return []
        reach = 0 if self.places[machine] == 1 else self._longest[machine]
        first = max(bisect_left(booked, (start - reach,)) - 1, 0)
        return booked[first : bisect_left(booked, (end,)) + 1]

    def holds(self, machine: int, size: int) -> bool:
        return not self.runs_loads[machine] or size <= self.capacity[machine]

    def free_from(self, machine: int) -> int:
        return self._free_from[machine]

    def first_gap(
        self, machine: int, ready: int, duration: int, resumable: bool, family: int, trials: Trials
    ) -> tuple[int, int]:
        """The earliest start and end of one operation, on a machine with one place."""
        time, booked = self.working_time(machine), self._booked[machine] if duration else []
        changes_over = self.changes_over[machine]
        for gap in range(bisect_left(booked, (ready + 1,)), len(booked) + 1):
            trials.spend(1)
            free = ready
            if gap:
                before = booked[gap - 1]
                if gap < len(booked) and booked[gap].start - before.end < duration:
                    continue
                needed = self.changeover(machine, before.family, family) if changes_over else 0
                free = max(ready, time.finish(before.end, needed))
            start, end = time.first_run(free, duration, resumable)
            if gap == len(booked) or end == NEVER:
                return start, end
            after = booked[gap]
            needed = self.changeover(machine, family, after.family) if changes_over else 0
            if time.finish(end, needed) <= after.start:
                return start, end
        raise AssertionError("the last gap has no end")
