"""Finds the item and the quantity that lists show for an order. Neither changes the plan."""

from collections.abc import Sequence

from hgsa_client.tables.cells.grid import Row, Unreadable, tidy
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import ORDERS
from hgsa_client.tables.problems.routing import Label


def labels_of(times: TimeReader, rows: Sequence[Row | None]) -> list[Label]:
    table, column = times.table, _item_column(times.table)
    count = "quantity_label" if "quantity_label" in table else "quantity"

    def label(row: Row) -> Label:
        text = row.cells.get(column, "")
        is_void = isinstance(text, Unreadable) or (is_nothing(text) and "item_label" not in table)
        return Label("" if is_void else tidy(text), table.trial(row, count, times.number))

    return [label(row) if row else Label() for row in rows]


def _item_column(table: Table) -> int:
    columns = table.columns
    if "item_label" in table or (table.vocabulary is ORDERS and "item" in table):
        return columns.get("item_label", columns.get("item", -1))
    named = [it for it in table.named_like("item", "product") if it != columns.get("product")]
    return next((it for it in named if "item" in table.concepts_at(it)), -1)
