"""Joins a table of orders to the routings: by item, or by the order's own id."""

from collections import Counter

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import Lookup, as_id, suggestion
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.headers.rivals import filled_down
from hgsa_client.tables.problems.orders.selection import SKIP_UNMATCHED, Selection
from hgsa_client.tables.problems.routing import Order, Routing
from hgsa_client.tables.problems.statuses import CLOSED, status_of
from hgsa_client.tables.problems.steps.variants import Versions
from hgsa_shop.model.limits import Limits


class OrderTable:
    def __init__(self, table: Table, routings: list[Routing]) -> None:
        self.table = table
        self._routings = {routing.id: routing for routing in routings}
        self._known = Lookup(self._routings)
        own = table.columns.get("product")
        keys = dict.fromkeys([table.columns.get("item"), *table.named_like("item", "version"), own])
        if "item" in table.chosen:
            keys = dict.fromkeys([table.columns.get("item", own)])
        matches = {at: self._matches(at) for at in keys if at is not None}
        self._key = max(matches, key=matches.__getitem__)
        self.fits = matches[self._key] > 0
        self.by_item = self._key != own
        table.drop("item")
        if self.by_item:
            table.columns["item"] = self._key

    @property
    def has_quantities(self) -> bool:
        return "quantity" in self.table or "remaining_pieces" in self.table

    @property
    def items(self) -> tuple[str, ...]:
        """Those that can be ordered."""
        return tuple(self._routings) if self.by_item else ()

    def _matches(self, column: int) -> int:
        return sum(bool(self._known.find(text)) for text in self.table.cells(column) if text)

    def misfit(self) -> str:
        names = cited(dict.fromkeys(filter(None, self.table.cells(self._key))))
        if not names:
            return "no row below the header names an order or an item"
        return f"none of {names} has a routing, as {cited(self._routings)} have"

    def orders(self, selection: Selection, versions: Versions) -> list[Order]:
        """Those that are to be planned, with no terms as yet."""
        table, field = self.table, "item" if self.by_item else "product"
        orders: dict[str, Order] = {}
        listed_routings = set()
        for row, name in zip(table.rows, self._ids(selection), strict=True):
            table.owners[row.number] = name
            key = table.value(row, field, table.text) or ""
            found = self._known.find(key)
            listed_routings |= found
            if selection.is_skipped(name, key, table.text(row, "product")):
                continue
            if self._is_closed(row):
                selection.close(name)
            elif len(found) != 1:
                cause = f"{key[:80]!r} has no routing{suggestion(key, self._routings)}"
                selection.ask_about_unmatched(
                    table, row, field, name, cause if key else f"the {field} is missing"
                )
            elif (name := name if self.by_item else min(found)) in orders:
                table.ask(row, "product", f"an earlier row is of {name!r} too")
            else:
                routing = versions.of(self._routings[min(found)], table.text(row, "version"))
                orders[name] = Order(name, routing, row=row)
        unlisted = [name for name in self._routings if name not in listed_routings]
        if self.by_item:
            table.inquiry.pass_over("the routing of", *unlisted)
            return list(orders.values())
        for name in self._unlisted_to_plan(unlisted, selection):
            orders[name] = Order(name, versions.of(self._routings[name]))
        return [orders[name] for name in self._routings if name in orders]

    def _unlisted_to_plan(self, unlisted: list[str], selection: Selection) -> list[str]:
        table, choice = self.table, self.table.options.unmatched_orders
        names = [name for name in unlisted if not selection.is_skipped(name)]
        if names and choice is None:
            plan = answer("plan those that have a routing all the same", "unmatched_orders", "plan")
            cause = f"the routing has {cited(names)} too, but these orders do not"
            table.inquiry.ask(f"{table.sheet.place}: {cause}", SKIP_UNMATCHED, plan)
        if choice == "skip":
            selection.skip(*names)
        return names if choice == "plan" else []

    def _ids(self, selection: Selection) -> list[str]:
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
        firsts: dict[str, Row] = {}
        for at, (name, row) in enumerate(zip(ids, table.rows, strict=True) if self.by_item else ()):
            seen[name] += 1
            if (first := firsts.setdefault(name, row)) is not row:
                ids[at] = f"{name} ({seen[name]})"
                is_copy = "product" in table and row.cells == first.cells
                if is_copy and not selection.is_skipped(ids[at], name):
                    cause = f"this repeats row {first.number}. If it is a further order, rename it"
                    table.ask(
                        row, None, cause, answer("leave the copy out", "skip_orders", ids[at])
                    )
        return ids

    def _is_closed(self, row: Row) -> bool:
        table = self.table
        counts = (table.trial(row, it, table.text) for it in ("quantity", "remaining_pieces"))
        return any(it and not it.strip("0.,") for it in counts) or status_of(table, row) in CLOSED

    def check_size(self, orders: list[Order]) -> None:
        """A few rows can order more than a server takes by default."""
        operations = alternatives = 0
        for routing, count in Counter(order.routing for order in orders if self.by_item).items():
            operations += count * len(routing.steps)
            alternatives += count * sum(len(step.work) - 1 for step in routing.steps.values())
        for count, most, noun in (
            (operations, Limits.max_operations, "operations"),
            (alternatives, Limits.max_alternatives, "alternatives"),
        ):
            if count > most:
                cause = (
                    f"these {len(orders):,} orders have {count:,} {noun}, past the limit of "
                    f"{most:,}. Plan fewer orders at a time"
                )
                raise self.table.fault(self.table.header, None, cause)
