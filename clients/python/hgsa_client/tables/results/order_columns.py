"""What each line of a list says of its order: the item, how many, and when they are due."""

from collections.abc import Sequence
from decimal import Decimal
from math import isfinite

from hgsa.v1.problem_pb2 import Problem, Product
from hgsa_client.tables.results.time_cells import moment_cell
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.ticks import Clock

_HEADER = ("item", "quantity", "due")


class OrderColumns:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        """The clock is the problem's."""
        self._cells = {it.id: (it.item, _quantity(it), _due(it, clock)) for it in problem.products}

    def added_to(self, page: Page, orders: Sequence[str]) -> Page:
        """`orders` has each line's. A line with none gets empty cells."""
        cells = [self._cells.get(order, (None, None, None)) for order in orders]
        for column, name in enumerate(_HEADER):
            page = page.with_column(name, [each[column] for each in cells])
        return page


def _quantity(product: Product) -> Value:
    is_stated = product.HasField("quantity") and isfinite(product.quantity)
    return Decimal(f"{product.quantity:.15g}") if is_stated else None


def _due(product: Product, clock: Clock) -> Value:
    if not product.HasField("due_time"):
        return None
    day = clock.day_ending(product.due_time)
    return str(day) if day else moment_cell(product.due_time, clock)
