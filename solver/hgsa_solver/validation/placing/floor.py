"""The shop in which work is to be placed: its hours, and the work that is already booked."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hgsa_solver.domain.instance import Instance, Ints
from hgsa_solver.domain.machines import Machines
from hgsa_solver.domain.working_time import WorkingTime

BOOKED = -1  # in place of a member


class Run(NamedTuple):
    start: int
    end: int
    family: int
    member: int = BOOKED


class Floor:
    def __init__(
        self,
        instance: Instance,
        machines: Machines,
        working_time: Callable[[int], WorkingTime],
        *,
        changeovers: bool = True,
    ) -> None:
        self.working_time, self.changeover = working_time, machines.changeover
        self.capacity: list[int] = instance.capacity.tolist()
        self.changes_over: list[bool] = (machines.changes_over & changeovers).tolist()
        self._booked: dict[int, list[Run]] = defaultdict(list)
        self._longest: dict[int, int] = defaultdict(int)

    def book(self, machine: int, run: Run) -> None:
        insort(self._booked[machine], run)
        self._longest[machine] = max(self._longest[machine], run.end - run.start)

    def book_fixed_work(self, instance: Instance, operations: Ints) -> None:
        """Facts that overlap on a machine with one place become one booking."""
        operations = operations[np.argsort(instance.fixed_start[operations], kind="stable")]
        columns = instance.fixed_machine, instance.fixed_start, instance.fixed_end, instance.family
        for machine, start, end, family in zip(
            *(column[operations].tolist() for column in columns), strict=True
        ):
            booked = self._booked[machine]
            if start < end:
                if self.capacity[machine] == 1 and booked and booked[-1].end > start:
                    start, end = booked[-1].start, max(booked.pop().end, end)
                self.book(machine, Run(start, end, family))

    def near(self, machine: int, start: int, end: int) -> list[Run]:
        """At least the bookings that touch [start, end), and one more on either side."""
        if not (booked := self._booked.get(machine)):
            return []
        reach = 0 if self.capacity[machine] == 1 else self._longest[machine]
        first = max(bisect_left(booked, (start - reach,)) - 1, 0)
        return booked[first : bisect_left(booked, (end,)) + 1]

    def free_from(self, machine: int) -> int:
        return max((run.end for run in self._booked[machine]), default=0)
