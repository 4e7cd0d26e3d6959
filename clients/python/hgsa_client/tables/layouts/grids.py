"""What the layouts with a row for each job have in common."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.table import is_nothing
from hgsa_client.tables.headers.evidence import SAMPLED_ROWS, is_length
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.headers.surroundings import is_total_label
from hgsa_client.tables.vocabulary import ROUTING

_ZERO = re.compile(r"0+(?:[.,:]0+)*")
OWN_FIELDS = ("product", "operation", "machine", "duration", "unit")


class Cell(NamedTuple):
    """One operation on one machine."""

    row: Row
    product: str
    operation: str
    machine: str
    time: str
    unit: str | None


class Grid:
    """A sheet's first row of several cells, and the rows below it."""

    def __init__(self, sheet: Sheet, finder: HeaderFinder) -> None:
        self.sheet = sheet
        widest = max(len(row.cells) for row in sheet.rows[:SAMPLED_ROWS])
        enough = max(min(widest, 2), widest / 2)
        at = next(at for at, row in enumerate(sheet.rows) if len(row.cells) >= enough)
        self.header, self.above = sheet.rows[at], sheet.rows[:at]
        self.names = self.header.cells
        below = sheet.rows[at + 1 :]
        self.first = min((min(row.cells) for row in below), default=0)
        self.rows: list[Row] = []
        self.skipped: list[Row] = []
        for row in below:
            (self.skipped if self._is_remark(row) else self.rows).append(row)
        self.chosen = finder.chosen_columns(self.header)

    def _is_remark(self, row: Row) -> bool:
        label = row.cells.get(self.first, "")
        return row.cells.keys() == {self.first} or is_total_label(label) or row.cells == self.names

    def values(self, column: int) -> list[str]:
        texts = (row.cells.get(column, "") for row in self.rows[:SAMPLED_ROWS])
        return [text for text in texts if not is_blank(text, zero=False)]

    def holds_lengths(self, column: int) -> bool:
        values = [text for text in self.values(column) if not isinstance(text, Unreadable)]
        return bool(values) and 10 * sum(map(is_length, values)) >= 6 * len(values)

    def field(self, column: int) -> str | None:
        named = (field for field, at in self.chosen.items() if at == column)
        meaning = ROUTING.meaning(self.names.get(column, ""))
        return next(named, meaning and meaning.field)

    def jobs(self, label: int | None) -> Iterator[tuple[Row, str]]:
        name = ""
        for number, row in enumerate(self.rows, 1):
            name = f"J{number}" if label is None else row.cells.get(label, name)
            yield row, name

    def routing(self, cells: Iterable[Cell], used: Iterable[int | None], remark: str) -> Sheet:
        """The columns that were not `used` go along with each operation of their row."""
        last = max(self.names)
        for row in (row for row in self.rows if self.sheet.separator and max(row.cells) > last):
            raise InputError(
                f"{self.sheet.place}, row {row.number}: the row has more cells than the header. "
                f"Put quotation marks around a value that holds {self.sheet.separator!r}"
            )
        cells, taken = list(cells), set(used)
        others = {at: name for at, name in self.names.items() if at not in taken}
        units = {cell.unit for cell in cells}
        unit = next(iter(units)) if len(units) == 1 else None
        names = [*OWN_FIELDS[:3], f"duration ({unit})" if unit else "duration"]
        names += ["unit"] * (len(units) > 1)
        places = {column: place for place, column in enumerate(others, len(names))}
        rows = [*self.above, Row(self.header.number, dict(enumerate([*names, *others.values()])))]
        for row, *own in cells:
            texts = {
                at: text
                for at, text in enumerate(own[: len(names)])
                if isinstance(text, str) and text
            }
            texts |= {places[at]: text for at, text in row.cells.items() if at in places}
            rows.append(Row(row.number, texts))
        notes = [*self.sheet.notes, remark]
        if self.skipped:
            numbers = ", ".join(str(row.number) for row in self.skipped[:8])
            notes.append(f"These rows are totals or remarks: {numbers}.")
        mapping = {field: others[at] for field, at in self.chosen.items() if at in others}
        mapping |= dict(zip(OWN_FIELDS, names, strict=False))
        return replace(self.sheet, rows=rows, rearranged=True, notes=notes, columns=mapping)


def ask_steps_or_choices(grid: Grid, inquiry: Inquiry, cause: str) -> None:
    inquiry.ask(
        f"{grid.sheet.place}: {cause}",
        answer("each job visits its machines from left to right", "matrix", "steps"),
        answer("each job needs just one of them", "matrix", "alternatives"),
    )


def is_blank(text: str, *, zero: bool = True) -> bool:
    """The ways to say that a job does not visit a machine."""
    return (
        is_nothing(text)
        or text.casefold() in ("x", "inf", "∞")
        or (zero and bool(_ZERO.fullmatch(text)))
    )


def transposed(grid: Grid) -> Sheet:
    columns: Mapping[int, dict[int, str]] = {at: {} for at in sorted({grid.first, *grid.names})}
    for place, row in enumerate([grid.header, *grid.rows]):
        for at, text in row.cells.items():
            if at in columns:
                columns[at][place] = text
    columns[grid.first][0] = "product"
    rows = [Row(grid.header.number, cells) for cells in columns.values() if cells]
    return replace(grid.sheet, rows=rows)
