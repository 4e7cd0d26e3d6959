"""A shop floor that follows its dispatch lists as well as it can, and books what it does."""

from collections import defaultdict
from dataclasses import dataclass
from random import Random

from hgsa.v1.problem_pb2 import Machine, Operation, Problem
from hgsa.v1.schedule_pb2 import Schedule, ScheduledOperation
from hgsa_messages.problems import read_problem
from hgsa_shop.model.time.working_time import WorkingTime
from hgsa_shop.plans.shop import NumberedShop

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

    def work(self, plan: Schedule, until: int) -> None:
        problem = self._problem
        self._shop = shop = NumberedShop(read_problem(problem))
        self._numbers = {key: number for number, key in enumerate(shop.keys)}
        self._operations = [each for product in problem.products for each in product.operations]
        stations = {
            machine.id: _Station(machine, working, [])
            for machine, working in zip(problem.machines, shop.working, strict=True)
        }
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
        return self._operations[self._numbers[row.product_id, row.operation_id]]

    def _start_what_is_ready(self, station: _Station, minute: int) -> None:
        machine = station.machine
        if not station.working.worked(minute, minute + 1):
            return
        for row in station.queue[: None if machine.capacity > 1 else 1]:
            has_room = len(self._running[machine.id]) < max(machine.capacity, 1)
            planned = row.changeover_start if row.HasField("changeover_start") else row.start
            if has_room and planned <= minute and self._has_its_parts(row, minute):
                station.queue.remove(row)
                self._start(row, machine, minute)

    def _has_its_parts(self, row: ScheduledOperation, minute: int) -> bool:
        shop, number = self._shop, self._numbers[row.product_id, row.operation_id]
        actuals = ((self._operations[it.before].actual, it.least) for it in shop.links_into[number])
        return shop.problem.products[shop.product_of[number]].release_time <= minute and all(
            actual.HasField("end") and actual.end + least <= minute for actual, least in actuals
        )

    def _start(self, row: ScheduledOperation, machine: Machine, minute: int) -> None:
        operation = self._operation(row)
        durations = {each.machine_id: each.duration for each in operation.alternatives}
        duration = durations.get(machine.id, operation.duration)
        # Seeded by name, so that an operation has the same luck under every plan.
        luck = Random(f"{self._seed}/{row.product_id}/{operation.id}").lognormvariate(0, _SPREAD)
        number = self._shop.machine_numbers[machine.id]
        changeover = self._shop.changeover(number, self._family.get(machine.id), operation.family)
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
            if job.operation.resumable and not station.working.worked(minute, minute + 1):
                continue
            job.left -= 1
            if not job.left:
                actual.end = minute + 1
                actual.ClearField("remaining")
            elif actual.HasField("remaining"):
                actual.remaining = max(actual.remaining - 1, 0)
        jobs[:] = [job for job in jobs if job.left]
