"""Reads how much room a step takes in a load."""

from collections.abc import Collection
from math import ceil

from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.routing import Order
from hgsa_client.tables.problems.work.durations import pieces_of


def read_sizes(
    times: TimeReader, ordered: TimeReader | None, orders: list[Order], furnaces: Collection[str]
) -> None:
    """A step's own size counts, else its order's, which `ordered` reads."""
    table = times.table
    if not furnaces and not table.inquiry.is_converted:
        for each in filter(None, (times, ordered)):
            _drop_sizes(each)
        return
    for order in orders:
        for step in order.routing.steps.values():
            if table.inquiry.is_converted or any(name in furnaces for name in step.work):
                size = times.count(step.rows, "size")
                if size is None and ordered and order.row:
                    size = ordered.count([order.row], "size")
                if size is None and table.options.capacity == "pieces":
                    size = ceil(pieces_of(step, order) or 1)
                if size is not None:
                    order.sizes[step.id] = size


def _drop_sizes(times: TimeReader) -> None:
    """A bare "size" is then a mere description."""
    table = times.table
    if "load" in table.concepts("size"):
        cause = "no machine runs loads. Give the table of machines a column 'runs loads'"
        table.ask(table.header, "size", cause)
    table.drop("size")
