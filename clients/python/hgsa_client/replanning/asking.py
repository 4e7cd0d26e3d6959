"""The `Replan` message that asks for a replan."""

import math
from collections.abc import Collection, Iterator
from typing import Any

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import Problem
from hgsa_client.calls.options import SolveOptions
from hgsa_client.errors import InputError
from hgsa_client.tables.problems.progress import StepReports
from hgsa_client.ticks import Clock
from hgsa_messages.findings import write_references
from hgsa_messages.memory import as_planned
from hgsa_shop.model.schedule import OperationKey

_LISTS = {
    None: pb.PROGRESS_LISTS_UNSPECIFIED,
    "all": pb.PROGRESS_LISTS_ALL,
    "exceptions": pb.PROGRESS_LISTS_EXCEPTIONS,
}


def replan_options(
    problem: Problem, previous: pb.Result, now: int, options: SolveOptions, **news: Any
) -> SolveOptions:
    """`options` as those of a replan. The problem takes the objective that the old plan remembers.

    `news` are further arguments of `replan_message`.
    """
    problem.objective = as_planned(problem, previous).objective
    message = replan_message(problem, previous, now, **news)
    message.changes_are_free = options.get("change_cost") == 0 or "initial_schedule" in options
    return options | {"replan": message}


def replan_message(
    problem: Problem,
    previous: pb.Result,
    now: int,
    *,
    redo: Collection[OperationKey] = (),
    progress: StepReports | None = None,
    progress_lists: str | None = None,
    repaired: Collection[str] = (),
    called_off: Collection[str] = (),
) -> pb.Replan:
    """`progress` is what a table reports. `Replan`, in the schema, explains the rest."""
    if progress_lists not in _LISTS:
        raise InputError(f"progress_lists is all or exceptions, not {progress_lists!r}")
    read = ("schedule", "memory", "time_unit", "time_origin")
    try:
        return pb.Replan(
            plan_in_force=pb.Result(
                **{f.name: it for f, it in previous.ListFields() if f.name in read}
            ),
            now=now,
            redo=write_references(redo),
            progress=list(_bookings(problem, progress)) if progress else (),
            progress_lists=_LISTS[progress_lists],
            repaired=repaired,
            called_off=called_off,
        )
    except ValueError:
        raise InputError(
            f"now (tick {now}) or a time of the progress is past the horizon"
        ) from None


def _bookings(problem: Problem, progress: StepReports) -> Iterator[pb.Booking]:
    tick = Clock.of(problem).tick or 1
    for product in problem.products:
        for operation in product.operations:
            if report := progress.get((product.id, operation.id)):
                start, end, remaining = (
                    None if seconds is None else math.ceil(seconds / tick)
                    for seconds in (report.start, report.end, report.remaining)
                )
                yield pb.Booking(
                    product_id=product.id,
                    operation_id=operation.id,
                    status=pb.BookingStatus.Value(f"BOOKING_STATUS_{report.status.upper()}"),
                    machine_id=report.machine_id,
                    start=start,
                    end=end,
                    remaining=remaining,
                    resource_ids=operation.actual.resource_ids,  # matched to its needs
                )
