"""Tells the sheets that hgsa writes from a planner's own, by their exact headers."""

from typing import Literal

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Sheet
from hgsa_client.tables.sheets import plan_columns
from hgsa_client.tables.sheets.plan_columns import without_unit
from hgsa_client.tables.vocabulary import ROUTING

ShopTable = Literal["downtime", "machines", "people", "tools", "links", "shifts", "changeovers"]
SheetKind = Literal["plan", "report", "problem"] | ShopTable

SEARCHED_ROWS = 20  # a planner may put a title above the header
# How each header begins, in every release. A star stands for a unit in brackets.
_HEADERS: dict[str, SheetKind] = {
    "product, operation, machine, duration*, predecessors": "problem",
    "machine, start*, end*": "downtime",
    "machine, capacity, calendar, initial family": "machines",
    "machine, capacity, calendar, initial family, runs loads": "machines",
    "person, calendar, machines at once, post": "people",
    "tool, count, calendar": "tools",
    "from order, from step, to order, to step, wait*": "links",
    "calendar, days, date, from, to": "shifts",
    "machine, from, to, duration*": "changeovers",
    "figure, value": "report",
    "product, start, completion, due, late by*": "report",
    "product, start*, completion*, due*, late by*": "report",
    "why there is no list of orders": "report",
    "product, in all*, not yet released*": "report",
    "product, operation, change, was on, now on": "report",
    "product, operations, machine, what gave way": "report",
    ", ".join(plan_columns.STOP[:3]): "report",
    ", ".join(plan_columns.ENTERED): "report",
    "no., product, operation": "report",
    "machine, no., product, operation": "report",
    "person, no., product, operation": "report",
    "day, machine, no., product, operation": "report",
    "day, shift, machine, no., product, operation": "report",
}


def sheet_kind(sheet: Sheet) -> SheetKind | None:
    """A report is any sheet of a plan's workbook but its schedule."""
    for row in sheet.rows[:SEARCHED_ROWS]:
        names = [_starred(text) for text in row.cells.values()]
        for header, kind in _HEADERS.items():
            if f"{', '.join(names)}, ".startswith(f"{header}, "):
                return kind
        if _is_schedule(names):
            return "plan"
    return None


def is_shop_table(sheet: Sheet, kind: str) -> bool:
    """Whether it is that table of `hgsa convert`, with nothing added to its header."""
    return _HEADERS.get(", ".join(map(_starred, sheet.rows[0].cells.values()))) == kind


def plan_as_problem(name: str) -> InputError:
    return InputError(
        f"{name} is a plan, not a problem. A plan comes second, after the problem that it is "
        "for: hgsa check PROBLEM PLAN, or hgsa replan PROBLEM PLAN --now TIME"
    )


def _starred(header: str) -> str:
    name = without_unit(header)
    return name if name == header else f"{name}*"


def _is_schedule(names: list[str]) -> bool:
    """Columns may be moved or added, but one that states a rule makes the table a routing."""
    plain = {name.rstrip("*") for name in names}
    return (
        "duration*" in names
        and plain.issuperset(plan_columns.SCHEDULE)
        and not any(map(ROUTING.meaning, plain.difference(plan_columns.OWN)))
    )
