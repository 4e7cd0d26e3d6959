"""What is written about each order, and about the late ones together."""

from typing import NamedTuple

from hgsa_client.charts.layout.styles import PART_COLOURS
from hgsa_client.charts.layout.timescale import with_weekday
from hgsa_client.ticks import Clock
from hgsa_shop.explaining.report import PART_NAMES, OrderReport

LATE_KEY = (
    "Each bar is an order's whole time, sorted by cause. "
    "The pin marks how much time it had before it was due."
)


class Part(NamedTuple):
    name: str
    colour: str
    ticks: int
    text: str


class OrderText(NamedTuple):
    product: int
    name: str
    due: str
    complete: str
    tardiness: int
    late_by: str
    alone: str
    cause: str
    parts: list[Part]
    total: int  # of the parts
    total_text: str
    allowed: int  # how much of that time came before the due time
    queues: list[str]


def describe(product: int, report: OrderReport, clock: Clock) -> OrderText:
    total = report.completion - report.since
    return OrderText(
        product,
        report.product_id,
        due="" if report.due_time is None else _due(report.due_time, clock),
        complete=with_weekday(report.completion, clock),
        tardiness=report.tardiness,
        late_by=clock.format_span(report.tardiness) if report.tardiness else "",
        alone=clock.wording.alone(report) if report.tardiness else "",
        cause=report.cause,
        parts=[
            Part(PART_NAMES[part], PART_COLOURS[part], ticks, clock.format_span(ticks))
            for part, ticks in report.parts._asdict().items()
            if ticks
        ],
        total=total,
        total_text=clock.format_span(total),
        allowed=max(total - report.tardiness, 0),
        queues=clock.wording.queues(report),
    )


def _due(tick: int, clock: Clock) -> str:
    if day := clock.day_ending(tick):
        return f"end of {with_weekday(tick - 1, clock)[:3]} {day}"
    return with_weekday(tick, clock)


def verdict(orders: list[OrderText], late: list[OrderText]) -> str:
    """The first thing that a planner wants to know. `late` has the worst first."""
    count = sum(bool(order.due) for order in orders)
    if count == 1 and late:
        return f"{late[0].name} is late, by {late[0].late_by}."
    counted = f"{count:,} orders{' with a due date' * (count < len(orders))}"
    if not late:
        return {0: "", 1: "The order is on time."}.get(count, f"All {counted} are on time.")
    if len(late) == 1:
        return f"1 of {counted} is late: {late[0].name}, by {late[0].late_by}."
    worst = f"The worst is {late[0].name}, by {late[0].late_by}."
    return f"{len(late):,} of {counted} are late. {worst}"
