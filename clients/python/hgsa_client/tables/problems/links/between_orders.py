"""Reads which orders feed which: from a column of parent orders, and from a table of links."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import Lookup, suggestion
from hgsa_client.tables.fields.lists import pieces_of
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.orders.selection import SKIP_UNMATCHED, Selection
from hgsa_client.tables.problems.routing import Order, Routing
from hgsa_client.tables.problems.state.applying import WorkInProgress

ORDER_FIELDS = ("parent_order", "supplier_order")


class StatedLink(NamedTuple):
    """An empty step stands for the whole order."""

    from_order: str
    from_step: str
    to_order: str
    to_step: str
    wait: Fraction = Fraction(0)


class LinkReader:
    """A link with closed work at either end is dropped: it has been met, or holds nothing up."""

    def __init__(
        self, routings: dict[str, Routing], state: WorkInProgress, selection: Selection
    ) -> None:
        """`routings` has each order's steps, also those that are closed."""
        self.found: list[StatedLink] = []
        self._routings, self._state, self._selection = routings, state, selection
        self._open = {order.id: order for order in state.orders}
        lines = ((name.partition("/")[0], name) for name in routings if "/" in name)
        self._orders = Lookup(routings, (it for it in lines if it[0] not in routings))
        self._lookup = cache(Routing.lookup)

    def read_columns(self, table: Table) -> None:
        """Of the routing, or of the table of orders."""
        links: dict[StatedLink, None] = {}
        for field in (it for it in ORDER_FIELDS if it in table):
            for row in (row for row in table.rows if table.holds(row, field)):
                own = table.owners.get(row.number, "")
                if own not in self._routings:
                    cause = "this routing serves several orders, so name it in the table of orders"
                    table.ask(row, field, cause)
                for other in self._orders_in(table, row, field) if own in self._open else ():
                    ends = (own, "", other, "") if field == "parent_order" else (other, "", own, "")
                    links |= {StatedLink(*ends): None} if other != own else {}
        self.found += links

    def read_table(self, times: TimeReader) -> None:
        table = times.table
        for row in table.rows:
            wait = table.value(row, "wait", times.length) or Fraction(0)
            earlier, later = (list(self._ends(table, row, side)) for side in ("from", "to"))
            self.found += [StatedLink(*start, *end, wait) for start in earlier for end in later]

    def _ends(self, table: Table, row: Row, side: str) -> Iterator[tuple[str, str]]:
        table.required(row, f"{side}_order")
        text = table.optional(row, f"{side}_step")
        for name in self._orders_in(table, row, f"{side}_order"):
            step = self._step(table, row, f"{side}_step", self._open[name]) if text else ""
            if step is not None:
                yield name, step

    def _orders_in(self, table: Table, row: Row, field: str) -> list[str]:
        text = table.value(row, field, table.text) or ""
        names: list[str] = []
        for name in [text] if self._orders.find(text) else pieces_of(text):
            found = self._orders.find(name)
            names += sorted(found & self._open.keys())
            if not (found or self._selection.is_absent(name)):
                cause = f"there is no order {name[:80]!r}{suggestion(name, self._routings)}"
                if table.options.unmatched_orders:
                    table.inquiry.leave_out("the link to", name)
                else:
                    table.ask(row, field, cause, *table.ways_on(row, field), SKIP_UNMATCHED)
        return names

    def _step(self, table: Table, row: Row, field: str, order: Order) -> str | None:
        whole, text = self._routings[order.id], table.text(row, field)
        if len(found := self._lookup(whole).find(text)) != 1:
            cause = f"{order.id!r} has no operation {text[:80]!r}, only {cited(whole.steps)}"
            table.ask(row, field, cause)
        elif (order.id, name := min(found)) not in self._state.finished:
            if name in order.routing.steps:
                return name
            table.ask(row, field, f"{name!r} of {order.id!r} is cancelled, so name another step")
        return None
