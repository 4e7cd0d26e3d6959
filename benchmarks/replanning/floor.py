"""A shop floor that follows its dispatch lists as well as it can, and books what it does."""

from collections import defaultdict
from dataclasses import dataclass
from random import Random

from hgsa.v1.problem_pb2 import Machine, Operation, Problem, Product
from hgsa.v1.schedule_pb2 import Schedule, ScheduledOperation
from hgsa_client.changeovers import Changeovers
from hgsa_client.replanning.links import Links
from hgsa_client.working_time import WorkingTime, working_times

_SPREAD = 0.2  # of the logarithm of real over planned duration


@dataclass
class _Job:
    """Started work. Its changeover is booked on it, as operators book their set-up."""

    operation: Operation
    left: int


@dataclass
class _Station:
    machine: Machine
    working: WorkingTime
    queue: list[ScheduledOperation]


class Floor:
    """Moves on minute by minute, and writes each `actual` into the problem, as an MES would.

    Nothing starts before its planned time, out of its list's order, or without its parts.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._seed = problem, seed
        self._running: defaultdict[str, list[_Job]] = defaultdict(list)
        self._family: dict[str, str] = {}
        self._orders: dict[str, tuple[Product, dict[str, Operation], Links]] = {}

    def work(self, plan: Schedule, until: int) -> None:
        problem, working = self._problem, working_times(self._problem)
        self._orders = {
            product.id: (product, {each.id: each for each in product.operations}, Links(product))
            for product in problem.products
        }
        stations = {each.id: _Station(each, working[each.id], []) for each in problem.machines}
        for row in sorted(plan.operations, key=lambda row: row.start):
            if not self._operation(row).HasField("actual"):
                stations[row.machine_id].queue.append(row)
        for minute in range(problem.earliest_start, until):
            for station in stations.values():
                self._start_what_is_ready(station, minute)
            for station in stations.values():
                self._work_a_minute(station, minute)
        problem.earliest_start = until

    def _operation(self, row: ScheduledOperation) -> Operation:
        return self._orders[row.product_id][1][row.operation_id]

    def _start_what_is_ready(self, station: _Station, minute: int) -> None:
        machine = station.machine
        if not station.working.between(minute, minute + 1):
            return
        for row in station.queue[: None if machine.capacity > 1 else 1]:
            has_room = len(self._running[machine.id]) < max(machine.capacity, 1)
            planned = row.changeover_start if row.HasField("changeover_start") else row.start
            if has_room and planned <= minute and self._has_its_parts(row, minute):
                station.queue.remove(row)
                self._start(row, machine, minute)

    def _has_its_parts(self, row: ScheduledOperation, minute: int) -> bool:
        product, operations, links = self._orders[row.product_id]
        actuals = (
            (operations[w.earlier].actual, w.least) for w in links.waits_of[row.operation_id]
        )
        return product.release_time <= minute and all(
            actual.HasField("end") and actual.end + least <= minute for actual, least in actuals
        )

    def _start(self, row: ScheduledOperation, machine: Machine, minute: int) -> None:
        operation = self._operation(row)
        durations = {each.machine_id: each.duration for each in operation.alternatives}
        duration = durations.get(machine.id, operation.duration)
        # Seeded by name, so that an operation has the same luck under every plan.
        luck = Random(f"{self._seed}/{row.product_id}/{operation.id}").lognormvariate(0, _SPREAD)
        changeover = Changeovers(machine).between(self._family.get(machine.id), operation.family)
        self._family[machine.id] = operation.family
        operation.actual.machine_id, operation.actual.start = machine.id, minute
        if changeover:
            operation.actual.remaining = changeover + duration
        real = changeover + max(round(duration * luck), 1)
        self._running[machine.id].append(_Job(operation, real))

    def _work_a_minute(self, station: _Station, minute: int) -> None:
        jobs = self._running[station.machine.id]
        for job in jobs:
            actual = job.operation.actual
            if job.operation.resumable and not station.working.between(minute, minute + 1):
                continue
            job.left -= 1
            if not job.left:
                actual.end = minute + 1
                actual.ClearField("remaining")
            elif actual.HasField("remaining"):
                actual.remaining = max(actual.remaining - 1, 0)
        jobs[:] = [job for job in jobs if job.left]
