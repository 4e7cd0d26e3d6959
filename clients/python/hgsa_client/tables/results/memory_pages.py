"""Writes what a plan remembers. Each time is text with its offset or unit, which edits keep."""

from hgsa.v1.scheduler_pb2 import PlanMemory
from hgsa_client.figures import objectives
from hgsa_client.tables.results.tasks import Task
from hgsa_client.tables.sheets import plan_columns
from hgsa_client.tables.writing.pages import Page, Value, number_text
from hgsa_client.tables.writing.time_columns import TimeColumns
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import format_moment


def with_memory(schedule: Page, tasks: list[Task], memory: PlanMemory, clock: Clock) -> Page:
    """All but the stops. What holds for the whole plan is on each row, so any may be deleted."""
    redone = {
        (redo.product_id, redo.operation_id): _moment(redo.at, clock)
        + (f" (reported {redo.report})" if redo.report else "")
        for redo in memory.redone
    }
    asked = {
        (late.product_id, late.operation_id): _moment(late.fixed_start, clock)
        for late in memory.late_starts
    }
    now = _moment(memory.now, clock) if memory.HasField("now") else None
    objective = objectives.NAMES.get(memory.objective)
    page = schedule.with_column(plan_columns.REDONE, [redone.get(task[:2]) for task in tasks])
    page = page.with_column(plan_columns.ASKED_START, [asked.get(task[:2]) for task in tasks])
    page = page.with_column(plan_columns.NOW, [now] * len(tasks))
    return page.with_column(plan_columns.OBJECTIVE, [objective] * len(tasks))


def stops_page(memory: PlanMemory, clock: Clock) -> Page:
    rows: list[list[Value]] = [
        [
            stop.machine_id,
            _moment(stop.start, clock),
            _moment(stop.end, clock),
            _moment(stop.repaired, clock) if stop.HasField("repaired") else None,
        ]
        for stop in memory.stops
    ]
    return Page("Stops", plan_columns.STOP, rows)


def beside(schedule: Page, stops: Page) -> Page:
    """For a file of one sheet, whose readers expect one row for each operation.

    The stops stand beside the last rows, which are the least likely to be deleted, and are
    numbered, so that one is missed if it is. Only those beyond the last row have rows of their own.
    """
    count, spare = len(stops.rows), len(schedule.rows) - len(stops.rows)
    if not count:
        return schedule
    header = [plan_columns.STOP_NUMBER, *stops.header]
    left = [*schedule.rows, *[[None] * len(schedule.header)] * -spare]
    right: list[list[Value]] = [[None] * len(header)] * spare
    right += [[f"{number} of {count}", *row] for number, row in enumerate(stops.rows, 1)]
    rows = [[*task, *stop] for task, stop in zip(left, right, strict=True)]
    return Page(schedule.name, [*schedule.header, *header], rows)


def _moment(tick: int, clock: Clock) -> str:
    moment = clock.moment(tick)
    if moment and (tick * (clock.tick or 0) * 10**6).denominator == 1:
        return format_moment(moment)
    times = TimeColumns.fitting([tick], clock)
    return f"{number_text(times.value(max(tick, 0)))} {times.unit}"
