"""A work list for each person: what they work on, where and with whom, in order."""

from collections.abc import Iterator
from decimal import Decimal

from hgsa_client.tables.results.dispatch_pages import one_for_each
from hgsa_client.tables.results.order_columns import OrderColumns
from hgsa_client.tables.results.tasks import STOPPED, Task, stint_task
from hgsa_client.tables.results.time_cells import TimeCells
from hgsa_client.tables.sheets.plan_columns import STATUS
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.ticks import Clock
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.staffing import Staffing


def work_pages(
    plan: Plan, staffing: Staffing, now: int | None, clock: Clock, orders: OrderColumns
) -> Iterator[Page]:
    """Work that is handed over is on the list of each who has it, with their own times."""
    lists: dict[str, list[Task]] = {}
    for person in (it for it in staffing.workers if it.stints and not it.is_tool):
        for stint in person.stints:
            operation = stint.booking.operation
            task = stint_task(plan, stint, now)._replace(
                people=staffing.names(operation, tools=False, but=person.name),
                tools=staffing.names(operation, tools=True),
            )
            lists.setdefault(person.name, []).append(task)
    lines = [
        (name, number, task)
        for name, tasks in lists.items()
        for number, task in enumerate(sorted(tasks, key=lambda it: (it.start, it.end)), 1)
    ]
    tasks = [task for _, _, task in lines]
    cells = TimeCells(tasks, clock)
    rows: list[list[Value]] = [
        [name, Decimal(number), *task[:3], *cells.values(task)] for name, number, task in lines
    ]
    page = Page(
        "Work lists", ["person", "no.", "product", "operation", "machine", *cells.header], rows
    )
    page = orders.added_to(page, [task.product_id for task in tasks])
    page = page.with_column("only", ["setup" * task.is_setup for task in tasks])
    page = page.with_column("with", [task.people for task in tasks])
    page = page.with_column("tool", [task.tools for task in tasks])
    page = page.with_column(STATUS, [STOPPED if it.is_stopped else it.status for it in tasks])
    return one_for_each(page, "Work list")
