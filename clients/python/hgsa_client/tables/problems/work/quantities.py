"""Settles which column counts the pieces, and whether a time is for one of them or for all."""

from collections.abc import Iterable

from hgsa_client.errors.questions import answer, example
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.headers.rivals import is_run_time
from hgsa_client.tables.problems.routing import Order, Routing
from hgsa_client.tables.problems.work.durations import planned_pieces
from hgsa_client.tables.vocabulary import read_words

PER_LOT = answer("the time is for the whole lot", "per_lot")


def find_batch_size(table: Table, *, ordered: bool) -> None:
    """Beside another quantity, a lot size is the number of pieces that the time is for."""
    named = table.named_like("quantity")
    sizes = [at for at in named if table.concepts_at(at) >= {"lot", "size"}]
    own = table.columns.get("quantity")
    free = [at for at in sizes if at != own or (ordered and "quantity" not in table.chosen)]
    is_open = table.is_open("pieces_per_cycle") and table.is_open("base_quantity")
    if free and is_open and (ordered or own is not None):
        is_copy = own not in (None, free[0]) and table.cells(free[0]) == table.cells(own or 0)
        if not (is_copy and "time_per_piece" in table):
            table.columns["pieces_per_cycle"] = free[0]
            if own == free[0]:
                del table.columns["quantity"]


def ask_piece_or_cycle(table: Table, field: str) -> None:
    says_piece = field == "rate" or table.concepts(field) & {"each", "piece"}
    if "pieces_per_cycle" not in table or "pieces_per_cycle" in table.chosen or not says_piece:
        return
    column = table.columns["pieces_per_cycle"]
    if _has_several(table, "pieces_per_cycle"):
        table.ask(
            table.header,
            "pieces_per_cycle",
            f"{table.name(field)!r} is said to be for one piece, but pieces are made together",
            table.taking(column, "pieces_per_cycle", "the time is for that many pieces"),
            table.skipping(column),
        )


def ask_piece_or_lot(table: Table, orders: Table | None) -> None:
    """A duration is for the lot. A run time is for a piece in some systems, and not in others."""
    name, words = table.name("duration"), read_words(table.name("duration"))
    is_timely = words.unit or "time" in words.concepts or table.sheet.rearranged
    is_lot = words.concepts & {"duration", "whole", "total"} and not table.sheet.rearranged
    is_open = is_run_time(name) or (is_timely and not is_lot)
    if table.options.per_lot or "whole" in words.concepts or not is_open:
        return
    if _has_several(table, "quantity") or (orders and _has_several(orders, "quantity")):
        per_piece = answer("the time is for one piece", "per_piece")
        cause = "beside a quantity, this can be the time for one piece or for the whole lot"
        table.ask(table.header, "duration", cause, per_piece, PER_LOT)


def _has_several(table: Table, field: str) -> bool:
    return any(text != "1" and not is_nothing(text) for text in set(table.texts(field)))


def settle_item_quantity(table: Table, routings: list[Routing], *, multiplies: bool) -> None:
    """An item's routing serves orders of any size, so its own quantity does not count."""
    if "quantity" not in table or table.options.quantities == "routing":
        return
    column = table.columns["quantity"]
    counts = ({row.cells.get(column) for row in it.rows} - {None} for it in routings)
    if multiplies and table.options.quantities is None and any(len(it) > 1 for it in counts):
        _ask_whose(table, "the steps of one item have different quantities")
    elif not multiplies and not table.options.per_lot and "duration" in table:
        table.ask(
            table.header,
            "duration",
            "this can be the time for the routing's own quantity, or for an order of any size",
            table.taking(column, "base_quantity", "the time is for that many pieces"),
            PER_LOT,
        )
    table.drop("quantity")


def compare_quantities(times: TimeReader, order: Order) -> None:
    """A step's own quantity counts, as long as the order's is that of some step."""
    table = times.table
    if table.options.quantities is None and order.quantity is not None:
        own = {table.trial(row, "quantity", times.number) for row in order.routing.rows} - {None}
        if own and order.quantity not in own:
            _ask_whose(table, f"no step of {order.id!r} has the quantity that the orders give it")


def _ask_whose(table: Table, cause: str) -> None:
    table.ask(
        table.header,
        "quantity",
        cause,
        answer("the quantities of the orders count", "quantities", "orders"),
        answer("those of the routing count", "quantities", "routing"),
    )


def ask_about_missing_quantities(
    table: Table, field: str, orders: Iterable[Order], *, has_column: bool
) -> None:
    """`field` is the time for a piece."""
    options = table.options
    for order in (it for it in orders if it.quantity is None):
        works = (work for step in order.routing.steps.values() for work in step.work.values())
        if not any(work.each and planned_pieces(work, order) is None for work in works):
            continue
        if has_column:
            cause = f"{order.id!r} has no quantity, and {table.name(field)!r} is for one piece"
            skip = answer("leave the order out", "skip_orders", order.id)
            table.inquiry.ask(f"{table.sheet.place}: {cause}", skip)
        elif not options.per_lot and "quantity" not in table.chosen:
            cause = "this is a time for one piece, but there is no quantity, and no table of orders"
            column = example("this column has the quantity", "columns", "quantity=HEADER")
            table.ask(table.header, field, cause, *[PER_LOT] * (not options.per_piece), column)
            return
