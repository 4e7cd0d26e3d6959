"""Checks a schedule against its problem. Its timing is its own: none is shared with the search."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hgsa_shop.checking.grants import GrantedStarts
from hgsa_shop.checking.links import check_links
from hgsa_shop.checking.loads import Run
from hgsa_shop.checking.machines import check_machine
from hgsa_shop.checking.products import Rows, check_product
from hgsa_shop.checking.resources import (
    Hold,
    check_choice,
    check_resource,
    holds_of,
    unattended_setup,
)
from hgsa_shop.checking.shifts import Shifts
from hgsa_shop.checking.timeline import Timeline
from hgsa_shop.model.concessions import Concession
from hgsa_shop.model.pacing import Checkpoint, paced, unchecked
from hgsa_shop.model.problem import Machine, Problem, Resource
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.model.violations import Violation, ViolationKind, violation

__all__ = ["Violation", "ViolationKind", "check_schedule"]


def check_schedule(
    problem: Problem,
    schedule: Schedule,
    checkpoint: Checkpoint = unchecked,
    *,
    concessions: Sequence[Concession] | None = None,
) -> Iterator[Violation]:
    """Yield what is wrong with a schedule for a valid problem: nothing, if it can be run.

    A row that overlaps several others is reported against one of them, so the number of
    violations stays in proportion to the input. `checkpoint` may raise to abandon the check.
    A rule may give way as far as `concessions` say, which by default are those of `validate`.
    """
    grants = GrantedStarts(problem, concessions, checkpoint)
    known = {p.id: {o.id: o for o in p.operations} for p in paced(problem.products, checkpoint)}
    rows: dict[str, Rows] = {product_id: {} for product_id in known}
    work: dict[str, list[Run]] = defaultdict(list)
    resources = {resource.id for resource in problem.resources}
    holds: dict[str, list[Hold]] = defaultdict(list)
    for row in paced(schedule, checkpoint):
        product_id, operation_id, machine_id, start, end, held = row
        operations = known.get(product_id)
        if not operations or operation_id not in operations:
            yield violation(ViolationKind.UNKNOWN_OPERATION, row, "is not in the problem")
        elif operation_id in rows[product_id]:
            yield violation(ViolationKind.DUPLICATE_OPERATION, row, "has more than one row")
        else:
            rows[product_id][operation_id] = row
            operation = operations[operation_id]
            if operation.actual and start < end:  # booked after now, it has its machine already
                start = min(start, problem.earliest_start)
            as_stated = machine_id == operation.machine_id and end - start == operation.duration
            if resources or held:
                yield from check_choice(row, operation, resources)
                for name, hold in holds_of(row, operation, start):
                    holds[name].append(hold)
                as_stated &= not (held and operation.resumable)
            work[machine_id].append(
                (start, end, row, operation, as_stated and not operation.actual)
            )

    times = _timelines(problem, work, holds, checkpoint)
    for product in paced(problem.products, checkpoint):
        yield from check_product(problem, product, rows[product.id], times, grants, checkpoint)

    yield from check_links(problem, known, rows, checkpoint)

    for machine in problem.machines:
        if machine.id in work:
            checkpoint()
            runs, now = work[machine.id], problem.earliest_start
            yield from check_machine(machine, runs, times, now, checkpoint)
            for _, _, row, operation, _ in runs if holds and times[machine.id].stops else ():
                if operation.setup_duration and operation.resumable and not operation.actual:
                    yield from unattended_setup(row, operation, times[machine.id])
    for resource in problem.resources:
        if resource.id in holds:
            yield from check_resource(resource, holds[resource.id], times[resource.id], checkpoint)


def _timelines(
    problem: Problem,
    work: dict[str, list[Run]],
    holds: dict[str, list[Hold]],
    checkpoint: Checkpoint,
) -> dict[str, Timeline]:
    """Of each machine and resource that is used."""
    uses: list[tuple[Machine | Resource, Sequence[Run | Hold]]] = [
        *((machine, work[machine.id]) for machine in problem.machines if machine.id in work),
        *((each, holds[each.id]) for each in problem.resources if each.id in holds),
    ]
    following: dict[str, list[Run | Hold]] = defaultdict(list)
    for follower, runs in uses:
        if follower.calendar_id:
            following[follower.calendar_id] += runs
    shifts = {c: _shifts_round(runs, problem, c, checkpoint) for c, runs in following.items()}
    return {
        each.id: Timeline(shifts.get(each.calendar_id), each.downtime)
        for each, _ in paced(uses, checkpoint)
    }


def _shifts_round(
    runs: list[Run | Hold], problem: Problem, calendar_id: str, checkpoint: Checkpoint
) -> Shifts:
    """Finished work is a fact whatever the calendar says, so only its batches need its days."""
    [calendar] = [each for each in problem.calendars if each.id == calendar_id]
    now, spans = problem.earliest_start, []
    for start, end, _, operation, _ in runs:
        if operation.actual is None:
            spans.append((start, end))
        elif operation.actual.end is None and operation.resumable:
            spans.append((min(operation.actual.start, now), max(operation.actual.start, now, end)))
        elif operation.resumable and operation.transfer_batches > 1:
            spans.append((start, end))
    return Shifts(problem, calendar, spans, checkpoint)
