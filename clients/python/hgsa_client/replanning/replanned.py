"""How a new plan differs from the old one."""

from collections.abc import Iterable
from dataclasses import dataclass

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import (
    ASSUMPTION_KIND_AS_PLANNED,
    ASSUMPTION_KIND_KEPT_STOP,
    OperationReference,
)
from hgsa_client.errors.refusals import with_flags
from hgsa_client.figures.saved_results import schedule_for
from hgsa_client.ticks import Clock, in_clock
from hgsa_messages.schedules import read_rows
from hgsa_shop.model.schedule import OperationKey


@dataclass(frozen=True)
class Replanned:
    """A new plan, and how it differs from the old. Operations are (product id, operation id).

    Attributes:
        result: The new plan, which holds the past too, and its concessions.
        fixed: The operations that the search could not move.
        moved: The operations of both plans that now have another start or machine.
        added: The operations that the old plan did not have.
        removed: The operations of the old plan that the problem no longer has.
        changed: The open operations that are on another machine, or out of their old order.
        shifted: The open operations that merely start earlier or later.
        became_late: The products that the old plan finished in time, and the new one does not.
        became_on_time: The reverse.
        remarks: What was read into the old plan where it and the problem disagree.
    """

    result: pb.Result
    fixed: tuple[OperationKey, ...]
    moved: tuple[OperationKey, ...]
    added: tuple[OperationKey, ...]
    removed: tuple[OperationKey, ...]
    changed: tuple[OperationKey, ...]
    shifted: tuple[OperationKey, ...]
    became_late: tuple[str, ...]
    became_on_time: tuple[str, ...]
    remarks: tuple[str, ...]


def compare(problem: Problem, previous: pb.Result, result: pb.Result) -> Replanned:
    """Takes over the result of a replan."""
    name_flags(result)
    old, new = (
        {row[:2]: (row.machine_id, row.start) for row in read_rows(schedule)}
        for schedule in (schedule_for(problem, previous), result.schedule)
    )
    report, changed = result.replan, _keys(result.changes)
    started = _keys([*report.reported, *report.assumed])
    fixed, accounted_for = {*started, *_keys(report.held)}, {*started, *changed}
    moved = tuple(key for key, place in new.items() if old.get(key, place) != place)
    return Replanned(
        result,
        fixed=tuple(key for key in new if key in fixed),
        moved=moved,
        added=tuple(key for key in new if key not in old),
        removed=tuple(key for key in old if key not in new),
        changed=changed,
        shifted=tuple(key for key in moved if key not in accounted_for),
        became_late=tuple(report.became_late),
        became_on_time=tuple(report.became_on_time),
        remarks=remarks(result, Clock.of(problem)),
    )


def name_flags(result: pb.Result) -> None:
    """Have its concessions advise a flag of the command, where the server names a field."""
    for concession in result.concessions:
        concession.message = with_flags(concession.message)


def remarks(result: pb.Result, clock: Clock) -> tuple[str, ...]:
    """The assumptions that are out of the ordinary."""
    ordinary = ASSUMPTION_KIND_AS_PLANNED, ASSUMPTION_KIND_KEPT_STOP
    messages = (each.message for each in result.assumptions if each.kind not in ordinary)
    return tuple(with_flags(in_clock(message, clock)) for message in messages)


def _keys(references: Iterable[OperationReference]) -> tuple[OperationKey, ...]:
    return tuple((each.product_id, each.operation_id) for each in references)
