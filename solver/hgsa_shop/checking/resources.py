"""The rules about people and tools: who is chosen, whether they are in, and how much they hold."""

from collections.abc import Container, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from hgsa_shop.checking.timeline import Timeline
from hgsa_shop.model.pacing import Checkpoint, paced
from hgsa_shop.model.problem import Need, Operation, Resource
from hgsa_shop.model.schedule import ScheduledOperation
from hgsa_shop.model.violations import Violation, ViolationKind, violation
from hgsa_shop.model.wording import operation_name, quoted


class Hold(NamedTuple):
    start: int
    end: int
    row: ScheduledOperation
    operation: Operation
    need: Need


def check_choice(
    row: ScheduledOperation, operation: Operation, known: Container[str]
) -> Iterator[Violation]:
    needs, held, actual = operation.needs_on(row.machine_id), row.resource_ids, operation.actual
    if actual and actual.resource_ids:
        if tuple(actual.resource_ids) != tuple(held):
            really = ", ".join(map(quoted, actual.resource_ids))
            yield violation(ViolationKind.ACTUAL, row, f"must hold what it really held: {really}")
    elif len(held) != len(needs):
        fault = (
            f"must name one resource for each of its needs on machine {quoted(row.machine_id)}, "
            f"of which it has {len(needs)}, but names {len(held)}"
        )
        yield violation(ViolationKind.WRONG_RESOURCE, row, fault)
    else:
        for number, (need, name) in enumerate(zip(needs, held, strict=True), 1):
            if name not in need.resource_ids:
                cause = "cannot meet it" if name in known else "is not in the problem"
                fault = f"has {quoted(name)} for its need {number}, but that resource {cause}"
                yield violation(ViolationKind.WRONG_RESOURCE, row, fault, resource_id=name)


def holds_of(
    row: ScheduledOperation, operation: Operation, start: int
) -> Iterator[tuple[str, Hold]]:
    for need, name in zip(operation.needs_on(row.machine_id), row.resource_ids, strict=False):
        end = min(row.start + operation.setup_duration, row.end) if need.setup_only else row.end
        if start < end:
            yield name, Hold(start, end, row, operation, need)


def check_resource(
    resource: Resource, holds: list[Hold], time: Timeline, checkpoint: Checkpoint
) -> Iterator[Violation]:
    for hold in paced(holds, checkpoint) if time.stops else ():
        if hold.operation.actual is None:
            yield from _check_presence(resource, hold, time)
    holds.sort(key=lambda hold: (hold.start, hold.operation.actual is None))
    running: list[tuple[int, int, int]] = []  # a heap of (end, position, amount)
    load = 0
    for position, (start, end, row, operation, need) in enumerate(paced(holds, checkpoint)):
        while running and running[0][0] <= start:
            load -= heappop(running)[2]
        load += need.amount
        if load > resource.capacity and operation.actual is None:
            other = holds[running[0][1]] if running else None
            fault = (
                f"starts at tick {start}, when {load} of resource {quoted(resource.id)} would be "
                f"held, but its capacity is {resource.capacity}"
            )
            earlier = other.row if other and other.row is not row else None
            if other and earlier:
                fault += f"; {operation_name(*earlier[:2])} holds it until tick {other.end}"
            yield violation(ViolationKind.RESOURCE_OVERLOAD, row, fault, earlier, "", resource.id)
        heappush(running, (end, position, need.amount))


def unattended_setup(
    row: ScheduledOperation, operation: Operation, machine: Timeline
) -> Iterator[Violation]:
    """Only work that may pause can break this rule and no other."""
    end = row.start + operation.setup_duration
    if _is_attended(row, operation) and machine.worked(row.start, end) < end - row.start:
        fault = (
            f"is set up from tick {row.start} to tick {end}, with no pause, but machine "
            f"{quoted(row.machine_id)} stops in that time"
        )
        down = machine.downtime_in(row.start, end)
        kind = ViolationKind.DOWNTIME if down else ViolationKind.OFF_SHIFT
        yield violation(kind, row, fault, machine_id=row.machine_id)


def _is_attended(row: ScheduledOperation, operation: Operation) -> bool:
    return any(need.setup_only for need in operation.needs_on(row.machine_id))


def _check_presence(resource: Resource, hold: Hold, time: Timeline) -> Iterator[Violation]:
    start, end, row, operation, need = hold
    spans = [(start, end)]
    if operation.resumable and not need.setup_only:
        unbroken = operation.setup_duration if _is_attended(row, operation) else 1
        spans = [(start, start + unbroken), (end - 1, end)]
    for first, last in spans:
        if stop := time.downtime_in(first, last):
            cause = f"is away from tick {stop[0]} to tick {stop[1]}"
        elif (moment := time.first_off_shift(first, last)) is not None:
            cause = f"has no shift at tick {moment}"
        else:
            continue
        fault = (
            f"needs resource {quoted(resource.id)} from tick {start} to tick {end}, "
            f"but that {cause}"
        )
        yield violation(ViolationKind.RESOURCE_ABSENT, row, fault, resource_id=resource.id)
        return
