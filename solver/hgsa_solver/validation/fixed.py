"""Checks that fixed work agrees with itself, with its 0-wait groups and with downtime."""

from collections.abc import Iterator

import numpy as np

from hgsa_solver.domain.instance import NOT_FIXED, Instance
from hgsa_solver.validation.naming import Names
from hgsa_solver.validation.report import Report

_DOWNTIME = -1  # in place of an operation

_Interval = list[int]  # machine, start, end, and the operation or _DOWNTIME


def check_fixed_work(instance: Instance, report: Report) -> None:
    if (instance.fixed_start != NOT_FIXED).any():
        work = _FixedWork(instance, report)
        work.check_alternatives()
        work.check_precedences()
        work.check_links()
        work.check_machines()


class _FixedWork:
    def __init__(self, instance: Instance, report: Report) -> None:
        self.instance, self.report, self.names = instance, report, Names(instance.problem)
        self.fixed = instance.fixed_start != NOT_FIXED
        self.start = instance.fixed_start
        self.end = self.start + instance.mode_duration[instance.first_mode[:-1]]

    def check_alternatives(self) -> None:
        def describe(operation: int) -> tuple[str, str]:
            path, name = self.names.operation(operation)
            return (
                f"{path}.alternatives",
                f"{name} has a fixed_start, so it can have no alternatives",
            )

        choosing = np.diff(self.instance.first_mode) > 1
        self.report.add_each(np.flatnonzero(self.fixed & choosing).tolist(), describe)

    def check_precedences(self) -> None:
        def describe(pair: list[int]) -> tuple[str, str]:
            earlier, later = pair
            other = f"its predecessor {self.names.id(earlier)}"
            if not self.fixed[earlier]:
                return self._fault(later, f"so {other} needs a fixed_start too")
            return self._fault(later, f"before {other} ends at {self.end[earlier]}")

        earlier, later = self.instance.precedences.T
        broken = self.fixed[later] & (
            ~self.fixed[earlier] | (self.end[earlier] > self.start[later])
        )
        self.report.add_each(self.instance.precedences[broken].tolist(), describe)

    def check_links(self) -> None:
        def describe(pair: list[int]) -> tuple[str, str]:
            earlier, later = pair
            for one, other in (pair, pair[::-1]):
                if not self.fixed[other]:
                    partner = self.names.id(other)
                    return self._fault(
                        one, f"so its 0-wait partner {partner} needs a fixed_start too"
                    )
            return self._fault(
                later,
                f"but a 0-wait group makes it start when {self.names.id(earlier)} ends, "
                f"at {self.end[earlier]}",
            )

        earlier, later = self.instance.links.T
        apart = self.fixed[later] & (self.end[earlier] != self.start[later])
        broken = (self.fixed[earlier] != self.fixed[later]) | apart
        self.report.add_each(self.instance.links[broken].tolist(), describe)

    def check_machines(self) -> None:
        def describe(pair: tuple[_Interval, _Interval]) -> tuple[str, str]:
            other, (machine, _, end, operation) = pair[::-1] if pair[1][3] == _DOWNTIME else pair
            _, since, until, rival = other
            cause = "is down" if rival == _DOWNTIME else f"runs {self.names.operation(rival).name}"
            return self._fault(
                operation,
                f"and runs until {end}, but {self.names.machine(machine).name} {cause} "
                f"from {since} to {until}",
            )

        self.report.add_each(self._overlaps(), describe)

    def _overlaps(self) -> Iterator[tuple[_Interval, _Interval]]:
        instance = self.instance
        busy = np.flatnonzero(self.fixed & (self.end > self.start))
        machine = instance.mode_machine[instance.first_mode[busy]]
        work = np.column_stack([machine, self.start[busy], self.end[busy], busy])
        stops = instance.downtime[instance.downtime[:, 1] < self.end[busy].max(initial=0)]
        rows = np.concatenate([work, np.insert(stops, 3, _DOWNTIME, axis=1)])
        longest = [-1, 0, 0, _DOWNTIME]  # of the intervals so far, the one that ends last
        for row in self.report.paced(rows[np.lexsort((rows[:, 1], rows[:, 0]))].tolist()):
            if row[0] == longest[0] and row[1] < longest[2]:
                yield longest, row
            if row[0] != longest[0] or row[2] > longest[2]:
                longest = row

    def _fault(self, operation: int, reason: str) -> tuple[str, str]:
        path, name = self.names.operation(operation)
        return f"{path}.fixed_start", f"{name} is fixed at {self.start[operation]}, {reason}"
