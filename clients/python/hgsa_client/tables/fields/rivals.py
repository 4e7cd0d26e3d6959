"""Chooses between columns that have equally good names for one field, by what they hold."""

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, column_letter
from hgsa_client.tables.fields.headers import Header


def choose_columns(sheet: Sheet, header: Header, rows: list[Row], prefix: str) -> dict[str, int]:
    chosen = {field: columns[0] for field, columns in header.candidates.items()}
    for field, columns in header.candidates.items():
        if len(columns) == 1:
            continue
        values = {column: [row.cells.get(column, "") for row in rows] for column in columns}
        values = {column: cells for column, cells in values.items() if any(cells)}
        if field == "operation" and len(values) > 1 and "number" not in chosen:
            numeric = [
                column for column in values if all(map(str.isdecimal, filter(None, values[column])))
            ]
            if len(numeric) == 1:
                chosen["number"] = numeric[0]
                del values[numeric[0]]
        winner = _winner(field, values) if values else columns[0]
        if winner is None:
            names = (f"{column_letter(column)} ({header.row.cells[column]!r})" for column in values)
            raise InputError(
                f"{sheet.place}, row {header.row.number}: columns {' and '.join(names)} can each "
                f"be the {field}. Say which with --column {prefix}{field}=HEADER, or its letter"
            )
        chosen[field] = winner
    return chosen


def _winner(field: str, values: dict[int, list[str]]) -> int | None:
    first = next(iter(values))
    if all(cells == values[first] for cells in values.values()):
        return first
    if field == "product":
        values = {column: _filled_down(cells) for column, cells in values.items()}
    elif field not in ("operation", "machine"):
        return None
    # Two orders of one article are two products, and a work centre's machines are each a machine:
    # the column that tells most rows apart wins, provided that the others follow from it.
    kinds = {column: len(set(cells)) for column, cells in values.items()}
    finest = max(kinds, key=kinds.__getitem__)
    if len(set(zip(*values.values(), strict=True))) > kinds[finest]:
        return None
    # "Order" may be 1, 2, 3 for the steps of one product, and "Item" the number of the line.
    counts_rows = kinds[finest] == len(values[finest]) or all(
        cell.isdecimal() and len(cell) <= 3 for cell in values[finest]
    )
    if field == "product" and counts_rows and min(kinds.values()) < kinds[finest]:
        return None
    return finest


def _filled_down(cells: list[str]) -> list[str]:
    above = ""
    return [above := cell or above for cell in cells]
