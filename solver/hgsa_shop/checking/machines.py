"""The rules on a machine: durations, working time, places and changeovers."""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from operator import gt, itemgetter

from hgsa_shop.checking.loads import Run, check_loads, loads_of
from hgsa_shop.checking.timeline import SharedTime, Timeline
from hgsa_shop.model.pacing import Checkpoint, paced
from hgsa_shop.model.problem import Actual, Machine, Operation
from hgsa_shop.model.schedule import ScheduledOperation
from hgsa_shop.model.violations import Violation, ViolationKind, violation
from hgsa_shop.model.wording import operation_name, quoted, ticks


def check_machine(
    machine: Machine,
    runs: list[Run],
    times: Mapping[str, Timeline],
    now: int,
    checkpoint: Checkpoint,
) -> Iterator[Violation]:
    time = times[machine.id]
    in_doubt = runs if time.stops else [run for run in runs if not run[4]]
    for start, end, row, operation, _ in paced(in_doubt, checkpoint):
        shared = shared_time(row, operation, times) if row.resource_ids else None
        if operation.actual is not None:
            yield from _check_fact(row, operation, operation.actual, shared or time, now)
            continue
        elapsed = end - start
        worked = time.worked(start, end) if time.stops and elapsed > 0 else elapsed
        if worked != elapsed:
            yield from _check_stop(row, operation, time)
        if shared and elapsed > 0:
            worked = shared.worked(start, end)
        length = worked if operation.resumable else elapsed
        if length != operation.duration or row.machine_id != operation.machine_id:
            yield from _check_duration(row, operation, length)

    queue = [run for run in runs if run[0] < run[1]]  # a milestone is on no machine
    queue.sort(key=itemgetter(0))
    if overlap := any(map(gt, map(itemgetter(1), queue), map(itemgetter(0), queue[1:]))):
        queue.sort(key=lambda run: (run[0], run[3].actual is None, *run[1:3]))
    if machine.runs_loads:
        yield from check_loads(machine, loads := loads_of(queue))
        # Open work makes a whole load ask for its changeovers.
        queue = [max(load, key=lambda run: run[3].is_open) for load in loads]
    elif overlap:
        yield from _check_places(machine, queue)
    if machine.changeovers or machine.changeover_under_way:
        yield from _check_changeovers(machine, queue, time, now, checkpoint)


def shared_time(
    row: ScheduledOperation, operation: Operation, times: Mapping[str, Timeline]
) -> SharedTime | None:
    """None unless it pauses with any of its resources."""
    if not operation.resumable:
        return None
    pairs = zip(operation.needs_on(row.machine_id), row.resource_ids, strict=False)
    held = [times[name] for need, name in pairs if not need.setup_only and name in times]
    stopping = [time for time in held if time.stops]
    return SharedTime([times[row.machine_id], *stopping]) if stopping else None


def durations_on(machine_id: str, operation: Operation) -> list[int]:
    own = [operation.duration or 0] if operation.machine_id == machine_id else []
    return own + [a.duration or 0 for a in operation.alternatives if a.machine_id == machine_id]


def _check_duration(
    row: ScheduledOperation, operation: Operation, length: int
) -> Iterator[Violation]:
    durations = durations_on(row.machine_id, operation)
    if durations and length not in durations:
        paused = f", of which it works {ticks(length)}" if length != row.end - row.start else ""
        fault = (
            f"runs from tick {row.start} to tick {row.end}{paused}, but takes "
            f"{ticks(durations[0])} on machine {quoted(row.machine_id)}"
        )
        yield violation(ViolationKind.WRONG_DURATION, row, fault, machine_id=row.machine_id)


def _check_stop(
    row: ScheduledOperation, operation: Operation, time: Timeline
) -> Iterator[Violation]:
    """The machine stops at some time in this row."""
    edges = [(row.start, row.start + 1), (row.end - 1, row.end)]
    for first, last in edges if operation.resumable else [(row.start, row.end)]:
        if stop := time.downtime_in(first, last):
            kind, cause = ViolationKind.DOWNTIME, f"is down from tick {stop[0]} to tick {stop[1]}"
        elif (moment := time.first_off_shift(first, last)) is not None:
            kind, cause = ViolationKind.OFF_SHIFT, f"has no shift at tick {moment}"
        else:
            continue
        fault = (
            f"runs from tick {row.start} to tick {row.end}, but machine {quoted(row.machine_id)} "
            f"{cause}{', and it cannot start or end in a pause' if operation.resumable else ''}"
        )
        yield violation(kind, row, fault, machine_id=row.machine_id)
        return


def _check_fact(
    row: ScheduledOperation,
    operation: Operation,
    actual: Actual,
    time: Timeline | SharedTime,
    now: int,
) -> Iterator[Violation]:
    if row.machine_id != (actual.machine_id or operation.machine_id):
        return  # reported with its product
    if row.start != actual.start:
        fault = f"starts at tick {row.start}, but really started at tick {actual.start}"
    elif actual.end is not None:
        if row.end == actual.end:
            return
        fault = f"ends at tick {row.end}, but really ended at tick {actual.end}"
    else:
        if (left := actual.remaining) is None:
            done = time.worked(row.start, now) if operation.resumable else now - row.start
            durations = [operation.duration or 0, *durations_on(row.machine_id, operation)]
            left = max(durations[-1] - done, 0)
        if operation.resumable and left and time.will_have_worked(now, left):
            right = time.worked(now, row.end) == left == time.worked(now, row.end - 1) + 1
            too_soon = time.worked(now, row.start) >= left
        else:
            right, too_soon = row.end == now + left, row.start >= now + left
        if row.end == row.start if too_soon else right:  # it cannot end before it starts
            return
        fault = f"ends at tick {row.end}, but is running with {ticks(left)} left at tick {now}"
    yield violation(ViolationKind.ACTUAL, row, fault, machine_id=row.machine_id)


def _check_places(machine: Machine, queue: list[Run]) -> Iterator[Violation]:
    """Work needs a free place when it starts. A fact takes one, whether or not there is any."""
    running: list[tuple[int, ScheduledOperation]] = []
    for start, _, row, operation, _ in queue:
        while running and running[0][0] <= start:
            heappop(running)
        if len(running) >= machine.capacity and operation.actual is None:
            other = running[0][1]
            fault = (
                f"starts at tick {row.start} on machine {quoted(machine.id)}, which runs "
                f"{operation_name(other.product_id, other.operation_id)} until tick {other.end}"
            )
            if machine.capacity == 1:
                yield violation(ViolationKind.MACHINE_OVERLAP, row, fault, other, machine.id)
            else:
                fault += f", and has none of its {machine.capacity} places free"
                yield violation(ViolationKind.CAPACITY, row, fault, other, machine.id)
        heappush(running, (row.end, row))


def _check_changeovers(
    machine: Machine, queue: list[Run], time: Timeline, now: int, checkpoint: Checkpoint
) -> Iterator[Violation]:
    rules = {(r.from_family, r.to_family): r.duration for r in machine.changeovers}
    previous, family, free_from, after_pinned = None, machine.initial_family or None, now, True
    under_way = machine.changeover_under_way
    for start, _, row, operation, _ in paced(queue, checkpoint):
        pinned = not operation.is_open
        family = under_way.to_family if under_way else family
        if family is not None and not (pinned and after_pinned):
            needed = _changeover(rules, family, operation.family)
            if under_way:
                needed = under_way.remaining + (0 if family == operation.family else needed)
            room = max(time.worked_up_to(free_from, row.start, needed), 0) if needed else 0
            if room < needed:
                before, after = (
                    quoted(f) if f else "no family" for f in (family, operation.family)
                )
                fault = (
                    f"starts at tick {row.start}, which leaves machine {quoted(machine.id)} "
                    f"{ticks(room)} of working time to change over from {before} to {after}, "
                    f"but that takes {ticks(needed)}"
                )
                yield violation(ViolationKind.CHANGEOVER, row, fault, previous, machine.id)
        previous, family, after_pinned = row, operation.family, pinned
        free_from = max(free_from, row.end)
        under_way = under_way if pinned and start <= now else None


def _changeover(rules: dict[tuple[str, str], int], before: str, after: str) -> int:
    if before == after:
        return rules.get((before, after), 0) if before else 0
    if before and after and (before, after) in rules:
        return rules[before, after]
    if after and ("", after) in rules:
        return rules["", after]
    return rules.get((before, ""), rules.get(("", ""), 0))
