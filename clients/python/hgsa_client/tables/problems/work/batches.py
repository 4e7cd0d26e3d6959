"""Reads in how many batches a step passes its lot on."""

from collections.abc import Collection
from fractions import Fraction
from itertools import pairwise

from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.routing import Order, Routing, Step
from hgsa_client.tables.problems.work.durations import pieces_of
from hgsa_shop.model.limits import MOST_BATCHES


def read_batches(times: TimeReader, orders: list[Order], furnaces: Collection[str]) -> None:
    """Once the orders have only the steps and the pieces that are left."""
    table = times.table
    if "transfer_quantity" not in table and "transfer_batches" not in table:
        return
    for order in orders:
        tied = _tied_to_the_next(order.routing)
        loaded = _of_or_before_loads(order.routing, furnaces)
        followed = order.routing.followed()
        for step in (it for it in order.routing.steps.values() if it.rows):
            field, count = "transfer_batches", times.count(step.rows, "transfer_batches")
            if count is None and step.id in followed:
                field, count = "transfer_quantity", _from_pieces(times, order, step)
            if field == "transfer_quantity" and step.id in loaded and count not in (None, 1):
                table.inquiry.say("A lot goes into a load whole, and comes out whole.")
            elif count not in (None, 1) and step.id in tied:
                cause = f"{step.id!r} must be followed without a long wait, so it moves on whole"
                table.ask(step.rows[0], field, cause)
            elif count:
                order.batches[step.id] = count


def _from_pieces(times: TimeReader, order: Order, step: Step) -> int | None:
    """Rounded down, so that no batch is counted on before a whole pallet is full."""
    table = times.table
    stated = (table.value(row, "transfer_quantity", times.number) for row in step.rows)
    if not (pallet := max(filter(None, stated), default=Fraction(0))):
        return None
    if (pieces := pieces_of(step, order)) is None:
        table.ask(step.rows[0], "transfer_quantity", "this counts pieces, but there is no quantity")
        return None
    return min(max(pieces // pallet, 1), MOST_BATCHES)


def _tied_to_the_next(routing: Routing) -> set[str]:
    tied = {earlier for members in routing.groups for earlier, _ in pairwise(members)}
    return tied | {wait.earlier for wait in routing.waits if wait.most is not None}


def _of_or_before_loads(routing: Routing, furnaces: Collection[str]) -> set[str]:
    loaded = (it for it in routing.steps.values() if any(name in furnaces for name in it.work))
    return {name for step in loaded for name in (step.id, *step.predecessors)}
