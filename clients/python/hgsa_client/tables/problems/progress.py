"""Reads what has really happened: status, actual start and end, remaining time and machine."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple, TypeVar

from hgsa.v1.problem_pb2 import Operation
from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.ids import Lookup, Spellings
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import says
from hgsa_client.tables.problems.routing import Order
from hgsa_client.ticks import Clock
from hgsa_client.wording import counted

Status = Literal["open", "running", "done"]
PROGRESS_FIELDS = ("status", "actual_start", "actual_end", "remaining", "actual_machine")

_Value = TypeVar("_Value")
_STATUSES: tuple[Status, ...] = ("open", "running", "done")


class Report(NamedTuple):
    """What a table says of one operation's progress, however little that is.

    Only a report with a `start` can be an `Operation.actual`, so the rest is for a replan to
    complete from the old plan. Times are exact seconds, which outlast a change of tick: divide
    them by `Clock.tick`. In a problem with no `time_unit` they are ticks.

    Attributes:
        status: As the table says, or else as its times show. "done" may come with no `end`.
        machine_id: Where it ran; "" if the table does not say.
        start: Since the plan's start, and never negative.
        end: The same.
        remaining: How much of running work is left.
    """

    status: Status
    machine_id: str = ""
    start: Fraction | None = None
    end: Fraction | None = None
    remaining: Fraction | None = None

    def times(self) -> list[Fraction]:
        return [time for time in (self.start, self.end, self.remaining) if time is not None]


Reports = Mapping[tuple[str, str], Report]  # by product and operation


def read_report(times: TimeReader, rows: list[Row], machines: Spellings) -> Report | None:
    """From the rows of one operation. None if they say nothing of its progress."""
    table = times.table
    stated = [row for row in rows if any(table.holds(row, field) for field in PROGRESS_FIELDS)]

    def first(field: str, read: Callable[[Row, str], _Value]) -> _Value | None:
        values = (table.value(row, field, read) for row in stated)
        return next((value for value in values if value is not None), None)

    status = first("status", lambda row, _: _status(table, row))
    start, end = first("actual_start", times.moment), first("actual_end", times.moment)
    remaining = first("remaining", times.length)
    machine = first("actual_machine", lambda row, field: machines.read(table, row, field)) or ""
    if start is not None and end is not None and end < start:
        table.doubt(stated[0], "actual_end", "the work ends before it starts")
        end = None
    if end is not None or status == "done":
        status, remaining = "done", None
    elif start is not None:
        status = "running"
    if status is None or status == "open":
        # Exports give the whole duration as the remainder of work that has not begun.
        return status and Report(status)
    if not machine and len(stated) == 1 < len(rows) and table.holds(stated[0], "machine"):
        machine = machines.read(table, stated[0], "machine")  # booked on one machine's row
    if min(start or 0, end or 0) < 0:
        table.notes.append(
            "Work that was booked before the plan's start counts from that start. If it is still "
            "running, give its remaining time."
        )
    start, end = (time and max(time, Fraction(0)) for time in (start, end))
    return Report(status, machine, start, end, remaining)


def read_bookings(times: TimeReader, orders: list[Order], machines: Spellings) -> Reports:
    """From a table of its own, with a row for each operation that has begun."""
    table = times.table
    routings = {order.id: order.routing for order in orders}
    products = Lookup(routings)
    rows: dict[tuple[str, str], list[Row]] = {}
    for row in table.rows:
        name, step = table.required(row, "product"), table.required(row, "operation")
        if len(found := products.find(name)) != 1:
            table.notes.append(f"Progress was left out of {name[:80]!r}, which is no open order.")
            continue
        steps = routings[min(found)].steps
        named = Lookup(steps, ((it.number, it.id) for it in steps.values())).find(step)
        if len(named) != 1:
            cause = f"{name!r} has no operation {step[:80]!r}, only {listed(steps)}"
            raise table.fault(row, "operation", cause)
        if earlier := rows.get(key := (min(found), min(named))):
            raise table.fault(row, "operation", f"row {earlier[0].number} is of this operation too")
        rows[key] = [row]
    return {key: it for key, own in rows.items() if (it := read_report(times, own, machines))}


def _status(table: Table, row: Row) -> Status:
    text = table.text(row, "status")
    for status in _STATUSES:
        if says(text, status):
            return status
    raise table.fault(row, "status", f"{text[:80]!r} is not open, running or done")


def last_booking(reports: Reports) -> Fraction:
    started = (report for report in reports.values() if report.start is not None)
    return max(
        (report.end or report.start or Fraction(0) for report in started), default=Fraction(0)
    )


def add_actual(operation: Operation, report: Report, scale: Scale) -> None:
    if report.start is None:
        return
    operation.ClearField("fixed_start")  # a fact replaces the wish
    operation.actual.SetInParent()
    operation.actual.machine_id = report.machine_id
    operation.actual.start = scale.up(report.start)
    if report.end is not None:
        operation.actual.end = scale.up(report.end)
    if report.remaining is not None:
        operation.actual.remaining = scale.up(report.remaining)


def about_progress(reports: Reports, clock: Clock, now: int) -> Iterator[str]:
    begun = [report for report in reports.values() if report.status != "open"]
    if timed := sum(report.start is not None for report in begun):
        yield (
            f"The table has an actual start for {counted(timed, 'operation')}, so other work "
            f"starts at {clock.format_time(now)} at the earliest."
        )
    if len(begun) > timed:
        yield (
            f"Running or done, but with no actual start: {counted(len(begun) - timed, 'operation')}"
            ". Only hgsa replan can place such work, from the old plan; elsewhere it is open."
        )
