"""Whose a shift or a stop is."""

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.table import Table


def is_for_all(table: Table, row: Row) -> bool:
    """Or else it is a cell that was merged with the one above."""
    if table.options.empty_owners is None:
        table.ask(
            row,
            None,
            "the row names no machine, so it can be for the one above or for all",
            answer("such a row belongs to the one above", "empty_owners", "above"),
            answer("it is for every machine", "empty_owners", "all"),
        )
    return table.options.empty_owners == "all"


def join_people_to_machines(table: Table) -> None:
    """A column of people or tools says whose a row is, as the column of machines does."""
    if "person" not in table:
        return
    column = table.columns.setdefault("machine", table.columns["person"])
    for at, row in enumerate(table.rows if column != table.columns["person"] else ()):
        # Beside a machine, a person is only the one who reported or mends it.
        if table.holds(row, "person") and not table.holds(row, "machine"):
            table.rows[at] = row._replace(cells=row.cells | {column: table.text(row, "person")})
