"""States started work as the `Operation.actual` that a server takes."""

from collections.abc import Collection

from hgsa_client.errors import InputError
from hgsa_client.replanning.past import Run
from hgsa_client.replanning.remarks import redo_flag
from hgsa_client.wording import listed


def state_actuals(runs: Collection[Run], earliest_start: int) -> None:
    if faults := [fault for run in runs if (fault := _fault(run))]:
        raise InputError(listed(faults))
    for run in runs:
        _state_actual(run, earliest_start)


def _fault(run: Run) -> str | None:
    work = run.work
    if work.booking is None and work.machine_id not in work.stations:
        return (
            f"{work.name} has started on machine {work.machine_id!r}, which the problem no longer "
            f"allows for it. If it has not started, add {redo_flag(work.key)}"
        )
    if run.start < 0 and not work.operation.HasField("actual"):
        return (
            f"{work.name} started before tick 0. Move the problem's time_origin (--start) back, "
            "or take finished work out of the problem"
        )
    if run.end >= 2**63:
        return f"{work.name} would end past the horizon"
    return None


def _state_actual(run: Run, present: int) -> None:
    work, booking = run.work, run.work.booking
    actual = work.operation.actual
    if not work.operation.HasField("actual"):  # with one, it is for the server to refuse
        work.operation.ClearField("fixed_start")
    actual.machine_id, actual.start = work.machine_id, run.start
    if booking and booking.end is not None:
        actual.end = booking.end
    elif booking and booking.remaining is not None:
        actual.remaining = booking.remaining
    elif run.end > present or (booking and booking.status == "running"):
        actual.remaining = work.length(present, run.end)
    else:
        actual.end = run.end
