"""Takes the columns that only hgsa reads out of a plan's sheet, and leaves a plain schedule."""

from collections.abc import Iterator
from contextlib import contextmanager

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, column_letter
from hgsa_client.tables.sheets import plan_columns
from hgsa_client.tables.sheets.plan_columns import without_unit


class FurtherColumns:
    """Changes the sheet in place.

    Attributes:
        rows: By row number, the cells that were taken, each by its column's name.
    """

    def __init__(self, sheet: Sheet, header: Row) -> None:
        self._place = sheet.place
        names = {without_unit(text): at for at, text in header.cells.items()}
        self._columns = {name: names[name] for name in plan_columns.FURTHER if name in names}
        self.rows: dict[int, dict[str, str]] = {}
        for row in sheet.rows[sheet.rows.index(header) :] if self._columns else ():
            taken = {name: row.cells.pop(at, "") for name, at in self._columns.items()}
            # A replan tells an edited end by the length that the row was saved with.
            saved = taken.get(plan_columns.PLANNED) or taken.get(plan_columns.ELAPSED)
            if row is not header:
                self.rows[row.number] = taken
                if saved and "duration" in names:
                    row.cells[names["duration"]] = saved
        sheet.rows = [row for row in sheet.rows if row.cells]

    def cell(self, number: int, name: str) -> str:
        return self.rows.get(number, {}).get(name, "")

    def filled(self, name: str) -> list[int]:
        return [number for number, cells in self.rows.items() if cells.get(name)]

    @contextmanager
    def at(self, number: int, name: str) -> Iterator[None]:
        """Add the cell's place to any complaint about it."""
        try:
            yield
        except InputError as error:
            where = f"{self._place}, row {number}"
            if name in self._columns:
                where += f", column {column_letter(self._columns[name])} ({name!r})"
            raise InputError(f"{where}: {error}") from None
