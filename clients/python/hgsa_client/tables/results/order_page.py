"""The sheet by order: when each is complete, how late that is, and where its time goes."""

from hgsa_client.lateness import OrderReport
from hgsa_client.lateness.report import PART_NAMES
from hgsa_client.lateness.sentences import alone_in_words, waiting
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.tables.writing.time_columns import TimeColumns
from hgsa_client.ticks import Clock

ORDER_SHEET = "Orders"
_MOST_MACHINES = 5


def order_page(reports: list[OrderReport], clock: Clock) -> Page:
    """The latest order comes first, and then those with the least time to spare."""
    moments = [tick for report in reports for tick in _moments(report) if tick is not None]
    dated = all(clock.moment(tick) for tick in moments)
    lengths = [ticks for report in reports for ticks in (report.tardiness, *report.parts)]
    times = TimeColumns.fitting(lengths if dated else lengths + moments, clock)

    def moment(tick: int | None) -> Value:
        if tick is None:
            return None
        wall = clock.moment(tick) if dated else None
        return wall.replace(tzinfo=None) if wall else times.value(tick)

    def line(report: OrderReport) -> list[Value]:
        queues = report.machine_waits[:_MOST_MACHINES]
        return [
            report.product_id,
            *map(moment, _moments(report)),
            None if report.due_time is None else times.value(report.tardiness),
            alone_in_words(report),
            report.cause,
            *map(times.value, (sum(report.parts), *report.parts)),
            "; ".join(waiting(wait, report.product_id, clock) for wait in queues),
        ]

    header = [
        "product",
        *(name if dated else times.header(name) for name in ("start", "completion", "due")),
        times.header("late by"),
        "late even alone",
        "cause",
        *(times.header(name.lower()) for name in ("In all", *PART_NAMES.values())),
        "longest queues",
    ]
    return Page(ORDER_SHEET, header, [line(report) for report in sorted(reports, key=_rank)])


def _moments(report: OrderReport) -> tuple[int, int, int | None]:
    return report.start, report.completion, report.due_time


def _rank(report: OrderReport) -> tuple[bool, int]:
    if report.due_time is None:
        return True, report.completion
    return False, report.due_time - report.completion
