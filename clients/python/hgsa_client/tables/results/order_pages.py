"""The sheets by order: when each is complete, how late that is, and where its time goes."""

from collections.abc import Iterator

from hgsa_client.tables.results.tasks import DONE, RUNNING, Task
from hgsa_client.tables.sheets.plan_columns import STATUS
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.tables.writing.time_columns import TimeColumns
from hgsa_client.ticks import Clock
from hgsa_shop.explaining.report import PART_NAMES, OrderReport

ORDER_SHEET = "Orders"
_SHOWN_IF_ANY = ("people", "tools", "material", "orders", "appointments", "loads")
_LATE_ALONE = {True: "yes", False: "no", None: "perhaps"}


def order_pages(reports: list[OrderReport], tasks: list[Task], clock: Clock) -> Iterator[Page]:
    """The worst order comes first, and then those with the least time to spare."""
    reports = sorted(reports, key=_rank)
    pages = [_lateness_page(reports, clock)]
    if any(report.due_time is not None for report in reports):
        pages.append(_parts_page(reports, clock))
    begun = {task.product_id for task in tasks if task.status}
    unfinished = {task.product_id for task in tasks if task.status != DONE}
    statuses = {order: RUNNING if order in unfinished else DONE for order in begun}
    for page in pages:
        yield page.with_column(STATUS, [statuses.get(report.product_id) for report in reports])


def _lateness_page(reports: list[OrderReport], clock: Clock) -> Page:
    moments = [tick for report in reports for tick in _moments(report) if tick is not None]
    dated = all(clock.moment(tick) for tick in moments)
    lengths = [report.tardiness for report in reports]
    times = TimeColumns.fitting(lengths if dated else lengths + moments, clock)

    def moment(tick: int | None) -> Value:
        if tick is None:
            return None
        wall = clock.moment(tick) if dated else None
        return wall.replace(tzinfo=None) if wall else times.value(tick)

    def line(report: OrderReport) -> list[Value]:
        late_by = None if report.due_time is None else times.value(report.tardiness)
        why = _LATE_ALONE[report.late_alone] * bool(report.tardiness), report.cause
        return [report.product_id, *map(moment, _moments(report)), late_by, *why]

    names = [name if dated else times.header(name) for name in ("start", "completion", "due")]
    header = ["product", *names, times.header("late by"), "late even alone", "cause"]
    return Page(ORDER_SHEET, header, [line(report) for report in reports])


def _parts_page(reports: list[OrderReport], clock: Clock) -> Page:
    times = TimeColumns.fitting((ticks for report in reports for ticks in report.parts), clock)
    shown = [
        part
        for part in PART_NAMES
        if part not in _SHOWN_IF_ANY or any(getattr(report.parts, part) for report in reports)
    ]

    def line(report: OrderReport) -> list[Value]:
        lengths = sum(report.parts), *(getattr(report.parts, part) for part in shown)
        queues = "; ".join(clock.wording.queues(report))
        return [report.product_id, *map(times.value, lengths), queues]

    parts = [times.header(name.lower()) for name in ("In all", *(PART_NAMES[it] for it in shown))]
    header = ["product", *parts, "longest queues"]
    return Page("Time by order", header, [line(report) for report in reports])


def _moments(report: OrderReport) -> tuple[int, int, int | None]:
    return report.start, report.completion, report.due_time


def _rank(report: OrderReport) -> tuple[bool, int]:
    if report.due_time is None:
        return True, report.completion
    return False, report.due_time - report.completion
