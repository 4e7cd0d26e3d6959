"""A sheet's data rows, read by field, with errors that say where they are."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable, column_letter, listed
from hgsa_client.tables.fields.headers import HeaderFinder, split_header
from hgsa_client.tables.fields.rivals import choose_columns
from hgsa_client.tables.fields.surroundings import sort_rows

_Value = TypeVar("_Value")
_NOTHING = re.compile(r"[-\u2013\u2014]*|n/?a|nan?|none|null|\\n", re.IGNORECASE)


class Table:
    def __init__(self, sheet: Sheet, finder: HeaderFinder) -> None:
        self.sheet = sheet
        header = finder.find(sheet)
        self.header = header.row
        self.above, self._units, self.rows, skipped = sort_rows(sheet, header)
        self.columns = choose_columns(sheet, header, self.rows, finder.vocabulary.prefix)
        self.notes = list(sheet.notes)
        self._chosen = finder.chosen
        self._doubted: set[str] = set()
        if skipped:
            rows = ", ".join(f"{row.number} ({listed(row.cells.values())})" for row in skipped[:5])
            more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
            self.notes.append(f"Rows taken for totals or remarks, and skipped: {rows}{more}.")
        if sheet.separator:
            self._check_alignment(sheet.separator)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def text(self, row: Row, field: str) -> str:
        """The cell's text; "" if it is empty or the table has no such column."""
        text = row.cells.get(self.columns.get(field, -1), "")
        if isinstance(text, Unreadable):
            raise self.fault(row, field, text)
        return text

    def optional(self, row: Row, field: str) -> str:
        """As `text`, but a placeholder such as "-" or "n/a" counts as empty."""
        text = self.text(row, field)
        return "" if not text or _NOTHING.fullmatch(text) else text

    def holds(self, row: Row, field: str) -> bool:
        text = row.cells.get(self.columns.get(field, -1))
        return text is not None and not _NOTHING.fullmatch(text)

    def value(self, row: Row, field: str, read: Callable[[Row, str], _Value]) -> _Value | None:
        """None if the cell is empty, or cannot be read and is left out with a remark."""
        try:
            return read(row, field) if self.holds(row, field) else None
        except InputError as error:
            self._leave_out(field, error)
            return None

    def doubt(self, row: Row, field: str, cause: str) -> None:
        self._leave_out(field, self.fault(row, field, cause))

    def _leave_out(self, field: str, error: InputError) -> None:
        if field in self._chosen:
            raise error
        if field not in self._doubted:
            self._doubted.add(field)
            self.notes.append(f"Left out, with any like it: {error}.")

    def required(self, row: Row, field: str) -> str:
        if text := self.text(row, field):
            return text
        raise self.fault(row, field, f"the {field} is missing")

    def name(self, field: str) -> str:
        return self.header.cells[self.columns[field]]

    def qualifier(self, field: str) -> str:
        """What the header, or a row of units below it, says after the column's name."""
        below = self._units.get(self.columns[field], "")
        return split_header(self.name(field))[1] or below

    def unused(self) -> list[str]:
        filled = {column for row in self.rows for column in row.cells} | set(self.header.cells)
        return [
            self.header.cells.get(column) or f"column {column_letter(column)}"
            for column in sorted(filled - set(self.columns.values()))
        ]

    def fault(self, row: Row, field: str | None, cause: str) -> InputError:
        where = f"{self.sheet.place}, row {row.number}"
        if field is not None and field in self:
            where += f", column {column_letter(self.columns[field])} ({self.name(field)!r})"
        return InputError(f"{where}: {cause}")

    @contextmanager
    def at(self, row: Row, field: str) -> Iterator[None]:
        """Add the cell's place to any complaint about its text."""
        try:
            yield
        except InputError as error:
            raise self.fault(row, field, str(error)) from None

    def _check_alignment(self, separator: str) -> None:
        """An unquoted separator moves the rest of its row into the wrong columns."""
        wide = [row for row in self.rows if row.width > self.header.width]
        duration = self.columns.get("duration", -2)
        for row in wide:
            splits_decimal = separator == "," and all(
                row.cells.get(column, "")[:1].isdecimal() for column in (duration, duration + 1)
            )
            # Some programs end every row but the header with a separator.
            if splits_decimal and len(wide) == len(self.rows):
                self.notes.append(
                    "The rows have more cells than the header. If a duration such as 1,5 has a "
                    "decimal comma, it needs quotation marks."
                )
                splits_decimal = row.width > self.header.width + 1
            if splits_decimal or max(row.cells) >= self.header.width:
                raise self.fault(
                    row,
                    None,
                    f"the row has {row.width} cells but the header has {self.header.width}. Put "
                    f"quotation marks around a value that holds {separator!r}",
                )
