"""States started work as the `Operation.actual` that a search takes."""

from collections.abc import Collection
from dataclasses import replace

from hgsa_shop.model.faults import Fault, InvalidInputError
from hgsa_shop.model.problem import Actual
from hgsa_shop.model.wording import quoted
from hgsa_shop.replanning.news import redo_advice
from hgsa_shop.replanning.work import StartedRun


def state_actuals(runs: Collection[StartedRun], present: int) -> None:
    if faults := [fault for run in runs if (fault := _fault(run))]:
        raise InvalidInputError(faults)
    for run in runs:
        actual = _actual(run, present)
        run.work.operation = replace(run.work.operation, fixed_start=None, actual=actual)


def _fault(run: StartedRun) -> Fault | None:
    work = run.work
    if work.booking is None and work.machine_id not in work.shop.machine_numbers:
        return Fault(
            "replan.plan_in_force",
            f"{work.name} has started on machine {quoted(work.machine_id)}, which the problem no "
            f"longer allows for it. If it has not started, {redo_advice(work.key)}",
        )
    if run.start < 0:
        return Fault(
            "problem.time_origin",
            f"{work.name} started before tick 0. Take finished work out of the problem, or move "
            "its time_origin back",
        )
    return None


def _actual(run: StartedRun, present: int) -> Actual:
    work, booking = run.work, run.work.booking
    end = remaining = None
    if booking and booking.end is not None:
        end = booking.end
    elif booking and booking.remaining is not None:
        remaining = booking.remaining
    elif run.end > present or (booking and booking.status == "running"):
        remaining = work.length(present, run.end)
    else:
        end = run.end
    return Actual(run.start, end, remaining, work.machine_id, work.resource_ids)
