"""Checks that fixed work agrees with itself.

Facts, stops and open work are left out: where one is in the way, the fixed start gives way instead.
"""

from collections.abc import Iterator

import numpy as np

from hgsa_shop.model.instance import Flags, Instance
from hgsa_shop.model.teams import Teams
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.model.wording import ticks
from hgsa_shop.validation.facts.lots import Lots
from hgsa_shop.validation.fixed.places import without_a_place
from hgsa_shop.validation.report import Report


def check_fixed_work(instance: Instance, report: Report) -> Flags:
    """Returns the work that has a stop over it. Also moves the `fixed_end` of work that pauses."""
    stopped = np.zeros(len(instance.product), np.bool_)
    if instance.is_fixed().any():
        work = _FixedWork(instance, report)
        work.check_alternatives()
        stopped[list(work.stopped())] = True
        work.check_waits(stopped)
        work.check_places()
    return stopped


class _FixedWork:
    def __init__(self, instance: Instance, report: Report) -> None:
        self.instance, self.report, self.names = instance, report, report.names
        self.fixed = instance.is_fixed()
        self.start, self.end = instance.fixed_start, instance.fixed_end
        self.busy = np.flatnonzero(self.fixed & (self.end > self.start))

    def check_alternatives(self) -> None:
        def describe(operation: int) -> tuple[str, str]:
            fault = "has a fixed_start, so it can have no alternatives"
            return self.names.operation(operation).fault("alternatives", fault)

        choosing = np.diff(self.instance.first_mode) > 1
        self.report.add_each(np.flatnonzero(self.fixed & choosing).tolist(), describe)

    def stopped(self) -> Iterator[int]:
        instance, teams = self.instance, Teams(self.instance)
        stops = instance.calendar >= 0
        stops[instance.downtime[:, 0]] = True
        doubtful = self.busy[stops[instance.fixed_machine[self.busy]]]
        columns = instance.fixed_machine, self.start, self.end, instance.resumable
        rows = zip(doubtful.tolist(), *(c[doubtful].tolist() for c in columns), strict=True)
        for operation, machine, start, end, resumable in self.report.paced(rows):
            time, whole = teams.of_worker(machine), start + 1 if resumable else end
            if time.first_stop(start, whole) < whole or (
                resumable and (end := time.finish(start, end - start)) == NEVER
            ):
                yield operation
            else:
                self.end[operation] = end

    def check_waits(self, stopped: Flags) -> None:
        """Work that would run dry is marked as `stopped`, if an absence may yet make it pause."""
        instance, lots = self.instance, Lots(self.instance, stopped.copy())

        def describe(arc: list[int]) -> tuple[str, str]:
            earlier, later, least, most = arc
            before, ends = self.names.id(earlier), f"tick {self.end[earlier]}"
            if instance.product[earlier] != instance.product[later]:
                before = self.names.operation(earlier).name
            wait = self.start[later] - self.end[earlier]
            if instance.batches_on(np.array([arc]))[0] > 1:
                soonest = lots.first_start(earlier, later, least)
                fault = f"but the batches of {before} let it start only at tick {soonest}"
            elif most == 0:
                fault = f"but a 0-wait group makes it start when {before} ends, at {ends}"
            elif wait < 0:
                fault = f"before its predecessor {before} ends at {ends}"
            else:
                rule = (
                    f"min_wait is {ticks(least)}" if wait < least else f"max_wait is {ticks(most)}"
                )
                fault = f"{ticks(wait)} after {before} ends, but its {rule}"
            return self._fault(later, fault)

        arcs = instance.arcs_among(self.fixed)
        earlier, later, least, most = arcs.T
        unmet = lots.too_soon(arcs, self.report) | (self.start[later] - self.end[earlier] > most)
        has_needs = np.diff(instance.mode_needs[instance.first_mode[later]]).ravel() > 0
        may_pause = instance.resumable[later] & (has_needs | stopped[later])
        for arc in np.flatnonzero(unmet & may_pause & (instance.batches_on(arcs) > 1)).tolist():
            if lots.done(earlier.item(arc))[0] + least[arc] <= self.start[later[arc]]:
                unmet[arc], stopped[later[arc]] = False, True
        self.report.add_each(arcs[unmet].tolist(), describe)

    def check_places(self) -> None:
        def describe(pair: tuple[int, int]) -> tuple[str, str]:
            other, operation = pair
            return self._fault(
                operation,
                f"and runs until tick {self.end[operation]}, but "
                f"{self.names.machine(self.instance.fixed_machine[operation]).name} runs "
                f"{self.names.operation(other).name} from tick {self.start[other]} to tick "
                f"{self.end[other]}{self._why_not_both(other, operation)}",
            )

        self.report.add_each(without_a_place(self.instance, self.busy, self.report), describe)

    def _why_not_both(self, other: int, operation: int) -> str:
        instance, machine = self.instance, self.instance.fixed_machine[operation]
        capacity = instance.capacity[machine]
        if not instance.runs_loads[machine]:
            rest = f", and other fixed work takes the rest of its {capacity} places"
            return rest if capacity > 1 else ""
        if self.start[other] != self.start[operation] or self.end[other] != self.end[operation]:
            return ", and all of a load starts and ends together"
        if instance.family[other] != instance.family[operation]:
            return ", which is of another family"
        return f", in a load that has no room for {instance.size[operation]} more of its {capacity}"

    def _fault(self, operation: int, reason: str) -> tuple[str, str]:
        path, name = self.names.operation(operation)
        return f"{path}.fixed_start", f"{name} is fixed at tick {self.start[operation]}, {reason}"
