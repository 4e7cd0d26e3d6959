"""Chooses between columns that have equally good names for one field, by what they hold."""

import re
from collections.abc import Sequence
from itertools import pairwise

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.headers.finding import Header
from hgsa_client.tables.vocabulary import NEED_FIELDS, ROUTING, Vocabulary, name_key, read_words

_Columns = dict[int, list[str]]

_CLOCK_TIME = re.compile(r"\d\d?(?::\d\d){1,2}(?: ?[a-zA-Z.]{1,4})?|\d\d? ?[apAP]\.?[mM]\.?")
_MAY_COUNT_ROWS = ("order", "item", "orden", "ordre")


def choose_columns(
    header: Header, rows: list[Row], vocabulary: Vocabulary
) -> tuple[dict[str, int], dict[str, list[int]]]:
    """The column of each field, and the rivals of those fields for which it is only the first."""
    chosen = {field: columns[0] for field, columns in header.candidates.items()}
    undecided = {}
    for field, columns in header.candidates.items():
        if len(columns) == 1:
            continue
        values = {column: [row.cells.get(column, "") for row in rows] for column in columns}
        values = {column: cells for column, cells in values.items() if any(cells)}
        if field == "operation" and len(values) > 1 and "number" not in chosen:
            numeric = [at for at in values if all(map(str.isdecimal, filter(None, values[at])))]
            if len(numeric) == 1:
                chosen["number"] = numeric[0]
                del values[numeric[0]]
        dated = (at for at in values if "date" in read_words(header.row.cells[at]).concepts)
        first = next(dated if field == "due" else iter(()), next(iter(values), columns[0]))
        if all(cells == values[first] for cells in values.values()):
            winner: int | None = first
        elif field == "product" and vocabulary is ROUTING:
            winner = _product(values, header.row, rows, chosen)
        elif field == "number":
            winner = first if _agree_in_order(values, rows, chosen.get("product", -1)) else None
        elif field == "item" or (field in NEED_FIELDS and vocabulary is ROUTING):
            winner = first  # their readers look at the others too
        elif field == "duration":
            winner = _total(values, header.row, chosen)
        elif field == "due" and _is_its_clock_time(values, first):
            chosen["due_time"], winner = next(at for at in values if at != first), first
        else:
            winner = _finest(values) if field in ("product", "operation", "machine") else None
        chosen[field] = first if winner is None else winner
        if winner is None:
            undecided[field] = list(values)
    return chosen, undecided


def _is_its_clock_time(values: _Columns, dates: int) -> bool:
    """A column "Due time" beside "Due date"."""
    others = [cell for at, cells in values.items() if at != dates for cell in cells if cell]
    return len(values) == 2 and all(map(_CLOCK_TIME.fullmatch, others))


def is_run_time(name: str) -> bool:
    """As against a duration that may have the setup in it."""
    return not read_words(name).concepts.isdisjoint({"run", "process", "machine", "each", "cycle"})


def _agree_in_order(values: _Columns, rows: list[Row], product: int) -> bool:
    """As 10, 20, 30 and 1, 2, 3 do."""
    if not all(cell.isdecimal() and len(cell) < 19 for cells in values.values() for cell in cells):
        return False
    owners = filled_down([row.cells.get(product, "") for row in rows])
    numbers = zip(*(map(int, cells) for cells in values.values()), strict=True)
    lines = sorted(zip(owners, numbers, strict=True))
    for (owner, above), (next_owner, below) in pairwise(lines):
        signs = {(new > old) - (new < old) for old, new in zip(above, below, strict=True)}
        if owner == next_owner and len(signs) > 1:
            return False
    return True


def _total(values: _Columns, header: Row, chosen: dict[str, int]) -> int | None:
    """Beside a run time and its setup or quantity, a plain duration is their total."""
    plain = [column for column in values if not is_run_time(header.cells[column])]
    return plain[0] if len(plain) == 1 and chosen.keys() & {"setup", "quantity"} else None


def _finest(values: _Columns) -> int | None:
    """A work centre's machines are each a machine: the column that tells most rows apart wins,
    provided that the others follow from it."""
    finest = max(values, key=lambda column: distinct(values[column]))
    return finest if distinct(*values.values()) == distinct(values[finest]) else None


def _product(values: _Columns, header: Row, rows: list[Row], chosen: dict[str, int]) -> int | None:
    values = {column: filled_down(cells) for column, cells in values.items()}
    first, *others = values
    step = chosen.get("operation", chosen.get("number"))
    concepts = {column: read_words(header.cells[column]).concepts for column in values}
    orders = sorted(
        (at for at in values if "order" in concepts[at]), key=lambda at: "work" in concepts[at]
    )
    if step is None and ["work" in concepts[at] for at in orders] == [False, True]:
        owners, names = (values[at] for at in orders)
        if distinct(owners) < distinct(owners, names) == len(rows):
            chosen["operation"] = orders[1]  # in Odoo, a work order is one step of an order
            return orders[0]
    finest = _finest(values)
    if finest is None:  # orders of several parts
        if len(others) > 1 or any(_may_count(header.cells[at], values[at]) for at in values):
            return None
        chosen.setdefault("item", others[0])
        return first
    # Two orders of one article are two products. But "Order" may be 1, 2, 3 for the steps of one
    # product, and "Item" the number of the line, unless the steps repeat from one to the next.
    coarsest = min(values, key=lambda column: distinct(values[column]))
    if step is None or distinct(values[coarsest]) == distinct(values[finest]):
        return finest
    steps = [row.cells.get(step, "") for row in rows]
    fine, coarse = (distinct(values[at], steps) for at in (finest, coarsest))
    counts_rows = distinct(values[finest]) == len(rows)
    is_doubtful = counts_rows or _may_count(header.cells[finest], values[finest])
    return None if is_doubtful and fine == coarse else finest


def _may_count(name: str, cells: list[str]) -> bool:
    return name_key(name) in _MAY_COUNT_ROWS and all(it.isdecimal() and len(it) < 4 for it in cells)


def filled_down(cells: list[str]) -> list[str]:
    above = ""
    return [above := cell or above for cell in cells]


def distinct(*columns: Sequence[object]) -> int:
    """How many different rows these columns have."""
    return len(set(zip(*columns, strict=True) if columns[1:] else columns[0]))
