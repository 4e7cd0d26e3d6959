"""A sheet's data rows, read by field, with errors that say where they are."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TypeVar

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable, column_letter, listed
from hgsa_client.tables.fields.evidence import Evidence
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.questions import ask
from hgsa_client.tables.fields.rivals import choose_columns
from hgsa_client.tables.fields.surroundings import sort_rows
from hgsa_client.tables.fields.vocabulary import GUESS, split_header

_Value = TypeVar("_Value")
_NOUNS = {"due": "A due date", "quantity": "A quantity", "setup": "A setup time"}
_NOTHING = re.compile(r"[-\u2013\u2014]*|n/?a|nan?|none|null|\\n", re.IGNORECASE)


@lru_cache(maxsize=2**14)
def is_nothing(text: str) -> bool:
    """Empty, or a placeholder such as "-" or "n/a"."""
    return len(text) < 40 and bool(_NOTHING.fullmatch(text))


class Table:
    def __init__(self, sheet: Sheet, finder: HeaderFinder) -> None:
        if sheet.rearranged:
            finder = finder.for_rearranged(sheet)
        self.sheet, self.vocabulary, self.chosen = sheet, finder.vocabulary, finder.chosen
        header = finder.find(sheet)
        self.header, self.meanings = header.row, header.meanings
        self.above, self._units, self.rows, skipped = sort_rows(sheet, header)
        self.columns, guesses = choose_columns(sheet, header, self.rows, self.vocabulary)
        self.notes = [*sheet.notes, *guesses]
        self._left_out: dict[str, list[InputError]] = defaultdict(list)
        if skipped:
            rows = ", ".join(f"{row.number} ({listed(row.cells.values())})" for row in skipped[:5])
            more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
            self.notes.append(f"Rows taken for totals or remarks, and skipped: {rows}{more}.")
        if sheet.separator and not sheet.rearranged:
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
        return "" if not text or is_nothing(text) else text

    def holds(self, row: Row, field: str) -> bool:
        text = row.cells.get(self.columns.get(field, -1))
        return text is not None and not is_nothing(text)

    def value(self, row: Row, field: str, read: Callable[[Row, str], _Value]) -> _Value | None:
        """None if the cell is empty, or cannot be read and is left out with a remark."""
        text = row.cells.get(self.columns.get(field, -1))
        try:
            return None if text is None or is_nothing(text) else read(row, field)
        except InputError as error:
            self._leave_out(field, error)
            return None

    def doubt(self, row: Row, field: str, cause: str) -> None:
        """Leave a cell out with a remark, or refuse it if its column has to be right."""
        self._leave_out(field, self.fault(row, field, cause))

    @contextmanager
    def unless_unreadable(self, field: str) -> Iterator[None]:
        """As `doubt`, for a complaint from within."""
        try:
            yield
        except InputError as error:
            self._leave_out(field, error)

    def _leave_out(self, field: str, error: InputError) -> None:
        strict = self.vocabulary.strict
        if strict is None or field in self.chosen or (field in strict and not self.is_guess(field)):
            raise error
        self._left_out[field].append(error.with_traceback(None))

    def remarks(self) -> Iterator[str]:
        for field, (first, *others) in self._left_out.items():
            more = f" So were {len(others):,} more such cells." if others else ""
            yield f"{_NOUNS.get(field, 'A cell')} was left out: {first}.{more}"
        yield from self.notes

    def is_guess(self, field: str) -> bool:
        meaning = self.meanings.get(self.columns.get(field, -1))
        return field not in self.chosen and meaning is not None and meaning.rank >= GUESS

    def named_like(self, *fields: str) -> list[int]:
        """The columns whose names could mean one of these fields, best first."""
        return [column for column, meaning in self.meanings.items() if meaning.field in fields]

    def cells(self, column: int) -> list[str]:
        return [row.cells.get(column, "") for row in self.rows]

    def evidence(self) -> Evidence:
        return Evidence(self.sheet, self.header, self.vocabulary, self.columns)

    def question(self, cause: str, missing: list[str]) -> InputError:
        return ask(self.evidence(), cause, missing)

    def flag(self, field: str) -> str:
        return f"--column {self.vocabulary.prefix}{field}="

    def required(self, row: Row, field: str) -> str:
        if text := self.text(row, field):
            return text
        raise self.fault(row, field, f"the {field.replace('_', ' ')} is missing")

    def name(self, field: str) -> str:
        return self.header_of(self.columns[field])

    def header_of(self, column: int) -> str:
        return self.header.cells.get(column) or f"column {column_letter(column)}"

    def qualifier(self, field: str) -> str:
        """What the header, or a row of units below it, says after the column's name."""
        below = self._units.get(self.columns[field], "")
        return split_header(self.name(field))[1] or below

    def unused(self) -> list[str]:
        filled = {column for row in self.rows for column in row.cells} | set(self.header.cells)
        return list(map(self.header_of, sorted(filled - set(self.columns.values()))))

    def fault(self, row: Row, field: str | None, cause: str) -> InputError:
        where = f"{self.sheet.place}, row {row.number}"
        if field is not None and field in self and not self.sheet.rearranged:
            where += f", column {column_letter(self.columns[field])} ({self.name(field)!r})"
        return InputError(f"{where}: {cause}")

    @contextmanager
    def at(self, row: Row, field: str | None) -> Iterator[None]:
        """Add the cell's place to any complaint about its text."""
        try:
            yield
        except InputError as error:
            raise self.fault(row, field, str(error)) from None

    def _check_alignment(self, separator: str) -> None:
        """An unquoted separator moves the rest of its row into the wrong columns."""
        wide = [row for row in self.rows if row.width > self.header.width]
        duration = self.columns.get("duration", self.columns.get("time_per_piece", -2))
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
