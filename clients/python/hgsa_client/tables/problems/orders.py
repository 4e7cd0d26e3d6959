"""Joins a table of orders to the routings: by item, or by the order's own id."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.ids import Lookup, as_id, suggestion
from hgsa_client.tables.fields.rivals import filled_down
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.vocabulary import says
from hgsa_client.tables.problems.routing import Order, Routing
from hgsa_client.tables.problems.terms import Terms

MOST_OPERATIONS = 100_000  # what a server takes by default
MOST_ALTERNATIVES = 1_000_000


class OrderBook:
    def __init__(self, table: Table, routings: list[Routing]) -> None:
        self.table = table
        self._known = Lookup(routing.id for routing in routings)
        own = table.columns.get("product")
        keys = dict.fromkeys([table.columns.get("item"), *table.named_like("item"), own])
        if "item" in table.chosen:
            keys = dict.fromkeys([table.columns.get("item", own)])
        matches = {at: self._matches(at) for at in keys if at is not None}
        self._key = max(matches, key=matches.__getitem__)
        self.fits = matches[self._key] > 0
        self.by_item = self._key != own
        if self.by_item:
            table.columns["item"] = self._key
        else:
            table.columns.pop("item", None)

    def _matches(self, column: int) -> int:
        return sum(bool(self._known.find(text)) for text in self.table.cells(column) if text)

    def misfit(self, routings: list[Routing]) -> str:
        names = listed(dict.fromkeys(filter(None, self.table.cells(self._key))))
        if not names:
            return "no row below the header names an order or an item"
        return f"none of {names} has a routing, as {listed(it.id for it in routings)} have"

    def join(self, own: list[Order], terms: Terms) -> list[Order]:
        """`own` has an order for each routing, with what the routing itself says."""
        table = self.table
        by_routing = {order.id: order for order in own}
        lines, closed, unknown = [], [], []
        for row, name in zip(table.rows, self._ids(), strict=True):
            key = table.required(row, "item" if self.by_item else "product")
            found = self._known.find(key)
            if self._is_closed(row):
                closed.append(name)
                by_routing.pop("" if self.by_item else min(found, default=""), None)
            elif len(found) == 1:
                lines.append((row, name, by_routing.get(min(found))))
            elif self.by_item:
                cause = f"{key[:80]!r} has no routing{suggestion(key, by_routing)}"
                raise table.fault(row, "item", cause)
            else:
                unknown.append(name)
        self._check_size([order.routing for _, _, order in lines if order])
        orders, seen = [], set()
        for row, name, order in ((row, name, it) for row, name, it in lines if it):
            if order.id in seen and not self.by_item:
                raise table.fault(row, "product", f"an earlier row is of {order.id!r} too")
            seen.add(order.id)
            orders.append(replace(order, id=name) if self.by_item else order)
            terms.read(orders[-1], [row])
            orders[-1].family = as_id(table.optional(row, "family"))
            if "quantity" in table and not table.holds(row, "quantity"):
                table.notes.append(f"{name!r} has no quantity, so it is for one piece.")
        unordered = [name for name in by_routing if name not in seen]
        table.notes += self._remarks(closed, unknown, unordered)
        if not (orders := orders if self.by_item else list(by_routing.values())):
            raise table.fault(table.header, None, "there are no open orders below the header")
        return orders

    def _ids(self) -> list[str]:
        """An order with several lines is a product for each."""
        table = self.table
        items = [as_id(text) for text in table.cells(self._key)]
        if "product" not in table or not self.by_item:
            ids = items
        else:
            ids = filled_down([as_id(table.text(row, "product")) for row in table.rows])
            lines = Counter(ids)
            ids = [
                name if name and lines[name] == 1 else f"{name}/{item}".removeprefix("/")
                for name, item in zip(ids, items, strict=True)
            ]
        seen: Counter[str] = Counter()
        for at, name in enumerate(ids if self.by_item else ()):
            seen[name] += 1
            if seen[name] > 1:
                ids[at] = f"{name} ({seen[name]})"
                table.notes.append(f"{name!r} is ordered again, as {ids[at]!r}.")
        return ids

    def _is_closed(self, row: Row) -> bool:
        status, quantity = (
            row.cells.get(self.table.columns.get(it, -1), "") for it in ("status", "quantity")
        )
        is_nil = bool(quantity) and not quantity.strip("0.,")
        return is_nil or (bool(status) and (says(status, "done") or says(status, "cancelled")))

    def _check_size(self, routings: list[Routing]) -> None:
        sizes = {id(it): it for it in routings}
        choices = {
            key: sum(len(step.work) - 1 for step in it.steps.values()) for key, it in sizes.items()
        }
        counts = (
            (sum(len(it.steps) for it in routings), MOST_OPERATIONS, "operations"),
            (sum(choices[id(it)] for it in routings), MOST_ALTERNATIVES, "alternatives"),
        )
        for count, most, noun in counts if self.by_item else ():
            if count > most:
                cause = (
                    f"these {len(routings):,} orders have {count:,} {noun}, past the limit of "
                    f"{most:,}. Plan fewer orders at a time"
                )
                raise self.table.fault(self.table.header, None, cause)

    def _remarks(
        self, closed: list[str], unknown: list[str], unordered: list[str]
    ) -> Iterator[str]:
        if closed:
            yield f"Left out, as they are done, cancelled or for no pieces: {listed(closed)}."
        if unknown:
            yield f"Orders left out, as they have no routing: {listed(unknown)}."
        if unordered:
            fate = "so not planned" if self.by_item else "but planned"
            yield f"Not among the orders, {fate}: {listed(unordered)}."
