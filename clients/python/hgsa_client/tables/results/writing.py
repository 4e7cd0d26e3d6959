"""Writes a result as a table; a workbook also gets a dispatch list for each machine."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from math import gcd

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule, ScheduledOperation
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.tables.results.replan_pages import replan_pages
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.tables.writing.saving import save
from hgsa_client.tables.writing.time_columns import TimeColumns, tick_text
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import format_moment
from hgsa_client.ticks.dates import zone_text
from hgsa_client.ticks.units import TICKS

SCHEDULE_SHEET = "Schedule"
_MOST_DISPATCH_SHEETS = 200  # nobody can use more tabs than this; one sheet then holds all lists


def render_result(
    problem: Problem,
    result: Result,
    suffix: str,
    clock: Clock | None = None,
    old_plan: Schedule | None = None,
) -> bytes:
    # The result's own ticks count, and the user's clock only says how to show them.
    timed = result if result.HasField("time_unit") else problem
    clock = Clock.of(timed, clock.unit, clock.zone) if clock else Clock.of(timed)
    rows = sorted(result.schedule.operations, key=lambda row: (row.start, row.end))
    layout = _Layout(rows, clock)
    pages = [_schedule_page(rows, layout)]
    if suffix == ".xlsx":
        pages.append(_summary_page(problem, result, clock))
        pages += replan_pages(result, old_plan, clock)
        pages += _dispatch_pages(problem, rows, layout)
    return save(pages, suffix)


class _Layout:
    """The start, end and duration columns."""

    def __init__(self, rows: list[ScheduledOperation], clock: Clock) -> None:
        self.clock = clock
        latest = max((row.end for row in rows), default=0)
        step = gcd(*(time for row in rows for time in (row.start, row.end)))
        # A date holds microseconds, and ends with the year 9999.
        self.dated = (
            bool(clock.moment(latest)) and (step * (clock.tick or 0) * 10**6).denominator == 1
        )
        ticks = [length for row in rows for length in (row.end - row.start, _duration(row))]
        ticks += [] if self.dated else [row.start for row in rows]
        self.times = TimeColumns.fitting(ticks, clock)
        moments = ["start", "end"] if self.dated else map(self.times.header, ("start", "end"))
        self.header = [*moments, self.times.header("duration")]

    def values(self, row: ScheduledOperation) -> list[Value]:
        duration = self.times.value(_duration(row))
        start, end = self.clock.moment(row.start), self.clock.moment(row.end)
        if not (self.dated and start and end):
            return [self.times.value(row.start), self.times.value(row.end), duration]
        if start.utcoffset() != end.utcoffset():  # the clocks change while it runs
            return [start.replace(tzinfo=None), format_moment(end), duration]
        return [start.replace(tzinfo=None), end.replace(tzinfo=None), duration]


def _duration(row: ScheduledOperation) -> int:
    """Work that took another time than planned keeps its planned duration, for the next replan."""
    return row.planned_duration if row.HasField("planned_duration") else row.end - row.start


def _schedule_page(rows: list[ScheduledOperation], layout: _Layout) -> Page:
    header = ["product", "operation", "machine", *layout.header]
    lines = [
        [row.product_id, row.operation_id, row.machine_id, *layout.values(row)] for row in rows
    ]
    # With these columns the file means the same on any computer, and after its problem changes.
    if layout.dated:
        header.append("time zone")
        for row, line in zip(rows, lines, strict=True):
            start = layout.clock.moment(row.start)
            line.append(start and zone_text(start))
    elif layout.times.unit == TICKS and layout.clock.tick:
        header.append("tick length")
        for line in lines:
            line.append(tick_text(layout.clock.tick))
    return Page(SCHEDULE_SHEET, header, lines)


def _summary_page(problem: Problem, result: Result, clock: Clock) -> Page:
    rows: list[list[Value]] = [["problem", problem.name]] if problem.name else []
    if clock.origin:
        rows += [["starts", clock.format_time(0)], ["ends", clock.format_time(result.makespan)]]
    rows += [
        ["makespan", clock.format_duration(result.makespan)],
        ["lower bound", clock.format_duration(result.lower_bound)],
        ["proven optimal", "yes" if result.proven_optimal else "no"],
        ["generations", Decimal(result.generations)],
        ["seed", str(result.seed)],
    ]
    return Page("Summary", ["figure", "value"], rows)


def _dispatch_pages(
    problem: Problem, rows: list[ScheduledOperation], layout: _Layout
) -> Iterator[Page]:
    follows: dict[tuple[str, str], list[str]] = {}
    for product in problem.products:
        for group in product.zero_wait_groups:
            for before, after in pairwise(group.operation_ids):
                follows.setdefault((product.id, after), []).append(before)
    header = ["no.", "product", "operation", *layout.header, "straight after"]
    places = {machine.id: place for place, machine in enumerate(problem.machines)}
    lists: dict[str, list[list[Value]]] = {}
    for row in sorted(rows, key=lambda row: places.get(row.machine_id, len(places))):
        lines = lists.setdefault(row.machine_id, [])
        after = ", ".join(follows.get((row.product_id, row.operation_id), ()))
        number = Decimal(len(lines) + 1)
        lines.append([number, row.product_id, row.operation_id, *layout.values(row), after])
    if len(lists) > _MOST_DISPATCH_SHEETS:
        joined = [[machine, *line] for machine, lines in lists.items() for line in lines]
        yield Page("Dispatch", ["machine", *header], joined)
    else:
        for machine, lines in lists.items():
            yield Page(machine, header, lines, title=f"Dispatch list: {machine}")
