"""Gathers what the shop says: its progress, actuals and fixed starts."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from hgsa_shop.model.faults import fault
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.schedule import OperationKey
from hgsa_shop.model.wording import operation_name, quoted
from hgsa_shop.replanning.news import Booking, Status
from hgsa_shop.replanning.work import Work


def gather_bookings(
    works: Mapping[OperationKey, Work], progress: Iterable[tuple[OperationKey, Booking]], now: int
) -> None:
    for index, (key, booking) in enumerate(progress):
        if wrong := _nonsense(works.get(key), booking):
            message = f"the progress says that {operation_name(*key)} {wrong}"
            raise fault(f"replan.progress[{index}]", message)
        work, start, end = works[key], booking.start, booking.end
        if (last := max(start or 0, end or 0)) > now:
            event = f"{work.name} {'started' if end is None else 'ended'} at tick {last}"
            raise fault("replan.now", f"the progress says that {event}, but it is only tick {now}")
        if start is None and booking.status != "open":
            booking = booking._replace(start=_moved_start(work, now))
        work.operation, work.booking = replace(work.operation, actual=None), booking
    for work in works.values():
        work.booking = work.booking or _from_problem(work, now)


def _nonsense(work: Work | None, booking: Booking) -> str | None:
    status, _, start, end, remaining, resource_ids = booking
    if work is None:
        return f"is {status}, but the problem has no such operation"
    if work.booking:
        return f"is {status}, and lists it more than once"
    if not all(0 <= (time or 0) < HORIZON_LIMIT for time in (start, end, remaining)):
        return "has a time that is negative, or past the horizon"
    if status == "open" and (start is not None or end is not None):
        return "has not started, but gives it a start or an end"
    if unknown := [name for name in resource_ids if name not in work.shop.resources.numbers]:
        return f"ran with {quoted(unknown[0])}, which is not among the problem's resources"
    return None


def _from_problem(work: Work, now: int) -> Booking | None:
    if actual := work.operation.actual:
        status: Status = "running" if actual.end is None else "done"
        return Booking(
            status,
            actual.machine_id,
            actual.start,
            actual.end,
            actual.remaining,
            actual.resource_ids,
        )
    start = _moved_start(work, now)
    return None if start is None else Booking("started", start=start)


def _moved_start(work: Work, now: int) -> int | None:
    """A fixed start in the past that the old plan did not have says when the work really began."""
    start = work.operation.fixed_start
    is_news = work.row is None or start not in (work.row.start, work.missed_start)
    return start if start is not None and start < now and is_news else None
