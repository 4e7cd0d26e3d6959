"""Keeps track of the orders that are not planned: those that are closed, and those left out."""

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import as_id, likeness
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.table import Table

SKIP_UNMATCHED = answer("leave out every order that one table lacks", "unmatched_orders", "skip")


class Selection:
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self._unwanted = set(map(as_id, inquiry.options.skip_orders))
        self._absent: set[str] = set()

    def is_skipped(self, name: str, *other_names: str) -> bool:
        """An item's id leaves out all its orders, and an order's all its lines."""
        if self._unwanted.isdisjoint((name, *other_names)):
            return False
        self.skip(name)
        return True

    def skip(self, *names: str) -> None:
        self._inquiry.leave_out("order", *names)
        self._absent.update(map(likeness, names))

    def close(self, name: str) -> None:
        self._inquiry.pass_over("the closed order", name)
        self._absent.add(likeness(name))

    def is_absent(self, name: str) -> bool:
        return likeness(as_id(name)) in self._absent or self.is_skipped(as_id(name))

    def ask_about_unmatched(
        self, table: Table, row: Row, field: str, name: str, cause: str
    ) -> None:
        if table.options.unmatched_orders:
            self.skip(name)
        else:
            table.ask(
                row, field, cause, answer("leave it out", "skip_orders", name), SKIP_UNMATCHED
            )
            self._absent.add(likeness(name))
