"""Adds orders to the tables as they are read, so that each means what a row of its own would."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hgsa_client.errors import InputError
from hgsa_client.files.disk import read_bytes
from hgsa_client.tables.cells.grid import Row, Sheet, cited, tidy
from hgsa_client.tables.cells.opening import open_sheets
from hgsa_client.tables.fields.ids import Lookup, as_id, suggestion
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.options import File, NamedBytes
from hgsa_client.tables.problems.orders.joining import OrderTable
from hgsa_client.tables.vocabulary import ROUTING

_TERMS = ("quantity", "release", "due", "weight")
_ABOVE_ZERO = re.compile(r"[0.,]*[1-9][\d.,' ]*")


@dataclass(frozen=True)
class NewOrder:
    """An order that the tables do not have. Each value is read as a cell of theirs would be.

    Attributes:
        item: One whose routing the tables have. Give either this or `rows`.
        rows: A table of its operations, with columns that the routing has too.
    """

    id: str
    item: str = ""
    quantity: str | float = ""
    due: str = ""
    weight: str | int = ""
    release: str = ""
    rows: File | str | None = None

    def __post_init__(self) -> None:
        if not self.id or self.id != as_id(tidy(self.id)):
            raise InputError(f"{self.id!r} cannot be the id of a new order")
        if bool(self.item) == (self.rows is not None):
            raise InputError("a new order needs either an item or its own rows")
        if self.quantity != "" and not _ABOVE_ZERO.fullmatch(str(self.quantity).strip()):
            raise InputError(f"the quantity must be a number above 0, not {self.quantity!r}")

    @property
    def terms(self) -> dict[str, str]:
        return {name: text for name in _TERMS if (text := tidy(str(getattr(self, name))))}


def add_routings(table: Table, orders: Sequence[NewOrder]) -> None:
    """For those that bring their own rows."""
    for order in (it for it in orders if it.rows is not None):
        if table.sheet.rearranged or "product" not in table:
            raise InputError(f"add the new order's rows to {table.sheet.place} itself")
        _refuse_if_taken(table, order)
        header, *rows = (sheet := _opened(table, order)).rows
        columns = {at: _column_named(table, name, sheet) for at, name in header.cells.items()}
        named = [at for at, column in columns.items() if column == table.columns["product"]]
        if not rows or len({row.cells[at] for row in rows for at in named if at in row.cells}) > 1:
            raise InputError(f"{sheet.place} must have a header, and the rows of one order")
        for row in rows:
            cells = {columns[at]: text for at, text in row.cells.items() if at in columns}
            _append(table, f"{sheet.place}, row {row.number}", cells, {"product": order.id})


def add_orders(table: Table, orders: OrderTable | None, new: Sequence[NewOrder]) -> None:
    """`table` is the routing. With no table of orders, an order's terms go into its own rows."""
    for order in new:
        item = order.id if order.rows is not None else _item(orders, order.item)
        if orders is None:
            first = next(row for row in table.rows if table.text(row, "product") == order.id)
            first.cells.update({_column(table, name): it for name, it in order.terms.items()})
            continue
        _refuse_if_taken(orders.table, order)
        if orders.by_item and orders.has_quantities and order.quantity == "":
            raise InputError(f"the orders have quantities, so {order.id!r} needs one too")
        ids = {"product": order.id} | ({"item": item} if orders.by_item else {})
        _append(orders.table, f"the new order {order.id!r}", {}, ids | order.terms)


def _item(orders: OrderTable | None, wanted: str) -> str:
    if not (items := orders.items if orders else ()):
        raise InputError("these tables have no routings by item, so give the new order's rows")
    if len(found := Lookup(items).find(wanted)) != 1:
        known = suggestion(wanted, items) or f"; those of {cited(items)} are known"
        raise InputError(f"the item {wanted[:80]!r} has no routing{known}")
    return min(found)


def _refuse_if_taken(table: Table, order: NewOrder) -> None:
    if "product" in table and Lookup(table.texts("product")).find(order.id):
        raise InputError(
            f"{table.sheet.place} has {order.id!r} already: give the new order another id"
        )


def _opened(table: Table, order: NewOrder) -> Sheet:
    file = order.rows
    if not isinstance(file, NamedBytes):
        file = NamedBytes(Path(str(file)).name, read_bytes(str(file)))
    finder = HeaderFinder(ROUTING, table.options.columns)
    sheets = open_sheets(file.data, file.name, table.options.encoding, finder.count)
    return max(sheets, key=lambda sheet: finder.count(sheet.rows))


def _column_named(table: Table, name: str, sheet: Sheet) -> int:
    headers = table.header.cells
    alike = [at for at, it in headers.items() if it.casefold() == name.casefold()]
    if not alike:
        raise InputError(
            f"{sheet.place} has the column {name[:80]!r}, and {table.sheet.place} has not"
            f"{suggestion(name, headers.values())}. Use its columns: {cited(headers.values())}"
        )
    return alike[0]


def _append(table: Table, place: str, cells: dict[int, str], fields: dict[str, str]) -> None:
    number = max(row.number for row in (table.sheet.rows[-1], *table.rows[-1:])) + 1
    cells |= {_column(table, field): text for field, text in fields.items()}
    table.rows.append(Row(number, cells))
    table.added[number] = place


def _column(table: Table, field: str) -> int:
    if field not in table:
        rows = (table.header, *table.sheet.rows, *table.rows)
        table.columns[field] = max(max(row.cells, default=0) for row in rows) + 1
        table.header = table.header._replace(
            cells=table.header.cells | {table.columns[field]: field}
        )
    return table.columns[field]
