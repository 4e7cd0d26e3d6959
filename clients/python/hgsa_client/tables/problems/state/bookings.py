"""Reads what the shop has booked: status, times, machine and pieces."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeVar

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import Lookup, Spellings, as_id, suggestion
from hgsa_client.tables.fields.lists import pieces_of
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.orders.selection import Selection
from hgsa_client.tables.problems.progress import Status, StepReport
from hgsa_client.tables.problems.routing import Order, Routing
from hgsa_client.tables.problems.statuses import status_of
from hgsa_client.tables.shop.machines import StatedMachines

PIECE_FIELDS = ("good_pieces", "scrap_pieces", "remaining_pieces")
BOOKED_FIELDS = (
    "status",
    "actual_start",
    "actual_end",
    "remaining",
    "actual_machine",
    "actual_resources",
    *PIECE_FIELDS,
)

_Value = TypeVar("_Value")


class StepBooking(NamedTuple):
    table: Table
    row: Row
    report: StepReport | None = None
    is_cancelled: bool = False
    is_early: bool = False  # it began before the plan's start
    rest: Fraction | None = None  # the remaining time of work that is not said to have begun
    good: Fraction | None = None
    scrap: Fraction | None = None
    left: Fraction | None = None

    @property
    def status(self) -> Status | None:
        return self.report.status if self.report else None


Bookings = dict[str, dict[str, StepBooking]]  # by order and step


class BookingReader:
    def __init__(self, times: TimeReader, machines: StatedMachines) -> None:
        self._times, self._table, self._machines = times, times.table, machines
        self._spellings = Spellings(self._table.options.similar_ids, machines.ids)
        self._fields = [field for field in BOOKED_FIELDS if field in self._table]

    def of_routing(self, orders: list[Order]) -> Bookings:
        return {
            order.id: {
                it.id: found
                for it in order.routing.steps.values()
                if (found := self._read(it.rows))
            }
            for order in (orders if self._fields else ())
        }

    def add_rows(self, bookings: Bookings, orders: list[Order], selection: Selection) -> None:
        """From a table of its own, with a row for each operation that has begun."""
        table = self._table
        routings = {order.id: order.routing for order in orders}
        products = Lookup(routings)
        lookup = cache(Routing.lookup)
        rows: dict[tuple[str, str], Row] = {}
        for row in table.rows:
            name, step = table.required(row, "product"), table.required(row, "operation")
            if len(found := products.find(name)) != 1:
                if not selection.is_absent(name):
                    cause = f"there is no order {name[:80]!r}{suggestion(name, routings)}"
                    selection.ask_about_unmatched(table, row, "product", as_id(name), cause)
                continue
            order = table.owners[row.number] = min(found)
            named = lookup(routings[order]).find(step)
            if len(named) != 1:
                named = lookup(routings[order]).find(table.text(row, "number"))
            if len(named) != 1:
                cause = f"{name!r} has no operation {step[:80]!r}"
                table.ask(row, "operation", f"{cause}, only {cited(routings[order].steps)}")
            elif (earlier := rows.setdefault((order, min(named)), row)) is not row:
                cause = f"row {earlier.number} is of this operation too. Give its totals in one row"
                table.ask(row, "operation", cause)
            elif booking := self._read([row]):
                bookings.setdefault(order, {})[min(named)] = booking

    def _read(self, rows: list[Row]) -> StepBooking | None:
        """From the rows of one operation. None if they say nothing of its progress."""
        table, times = self._table, self._times
        stated = [row for row in rows if any(table.holds(row, it) for it in self._fields)]
        if not stated:
            return None

        def first(field: str, read: Callable[[Row, str], _Value]) -> _Value | None:
            values = (table.value(row, field, read) for row in stated if field in table)
            return next((value for value in values if value is not None), None)

        said = first("status", lambda row, _: status_of(table, row))
        if said == "cancelled":
            return StepBooking(table, stated[0], is_cancelled=True)
        start, end = first("actual_start", times.moment), first("actual_end", times.moment)
        status, start, end = self._agreed(stated[0], said, start, end)
        good, scrap, left = (first(field, times.number) for field in PIECE_FIELDS)
        rest = first("remaining", times.length) if status != "done" else None
        remaining, rest = (rest, None) if status == "running" else (None, rest)
        machine = first("actual_machine", self._machine) or ""
        if not machine and len(stated) == 1 < len(rows) and table.holds(stated[0], "machine"):
            machine = self._machine(stated[0], "machine")  # booked on one machine's row
        is_early = (start or 0) < 0
        start, end = (time and max(time, Fraction(0)) for time in (start, end))
        people = tuple(pieces_of(first("actual_resources", table.text) or ""))
        report = status and StepReport(
            status, machine if status != "open" else "", start, end, remaining, people
        )
        return StepBooking(table, stated[0], report, False, is_early, rest, good, scrap, left)

    def _machine(self, row: Row, field: str) -> str:
        machine = self._spellings.read(self._table, row, field)
        self._machines.confirm(self._table, row, field, [machine])
        return machine

    def _agreed(
        self, row: Row, said: str | None, start: Fraction | None, end: Fraction | None
    ) -> tuple[Status | None, Fraction | None, Fraction | None]:
        table, trust = self._table, self._table.options.trust
        if start is not None and end is not None and end < start:
            table.ask(row, "actual_end", "the work ends before it starts")
            end = None
        shown = "done" if end is not None else "running" if start is not None else None
        if said in ("open", "running") and shown not in (None, said):
            if trust is None:
                step = table.text(row, "operation") or table.text(row, "number")
                time = "an actual end" if shown == "done" else "an actual start"
                table.ask(
                    row,
                    "status",
                    f"{step!r} is {table.text(row, 'status')!r}, but has {time}",
                    answer("where they disagree, the times are right", "trust", "times"),
                    answer("the status is right", "trust", "status"),
                )
            elif trust == "status":
                return ("open", None, None) if said == "open" else ("running", start, None)
        if "done" in (said, shown):
            return "done", start, end
        return "running" if "running" in (said, shown) else "open" if said else None, start, end
