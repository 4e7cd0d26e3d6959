"""The cells of a sheet, whichever kind of file they came from."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from hgsa_client.errors import InputError

_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]"
)
_ODD_SPACE = re.compile(r"[\t\x0b\x0c\xa0\u2000-\u200a\u2028\u2029\u202f\u205f]")
_LISTED = 8
_MAX_MERGED_CELLS = 2_000_000


class Number(str):
    """A workbook's number, as it is shown. `amount` is its value, with a decimal point.

    Both keep a percent format, as in "80%", and `amount` keeps a unit of time, as in "1.5 h".
    """

    amount: str


class Unreadable(str):
    """A cell with no usable value. Its text says why; that matters only in a used column."""


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet counts
    cells: dict[int, str]  # by column, from 0; only those that hold something
    width: int = 0  # in a text file, the fields on the line, empty ones too


@dataclass(eq=False)
class Sheet:
    file: str
    rows: list[Row]  # only those that hold something
    name: str | None = None  # None for a text file
    separator: str | None = None  # None for a workbook
    hidden: bool = False
    hidden_rows: list[int] = field(default_factory=list)  # or filtered out; among `rows`
    # By column, the rows whose formula has a saved value that may be out of date.
    stale: dict[int, list[int]] = field(default_factory=dict)
    hides_errors: bool = False  # an error or a formula that never ran looks like an empty cell
    notes: list[str] = field(default_factory=list)
    rearranged: bool = False  # its columns are no longer those of the file
    columns: dict[str, str] = field(default_factory=dict)  # if so, the header of each field
    titles: list[str] = field(default_factory=list)  # and what stood around a matrix

    @property
    def place(self) -> str:
        return self.file if self.name is None else f"{self.file}, sheet {self.name!r}"


def fill_merged(sheet: Sheet, ranges: Iterable[tuple[int, int, int]]) -> None:
    """A cell merged down several rows speaks for each. A range is its top, bottom and column."""
    numbers = [row.number for row in sheet.rows]
    filled = 0
    for top, bottom, column in ranges:
        first, last = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if first == last or numbers[first] != top:
            continue
        filled += last - first
        if filled > _MAX_MERGED_CELLS:
            raise InputError(f"{sheet.place} has over {_MAX_MERGED_CELLS:,} merged cells")
        if text := sheet.rows[first].cells.get(column):
            for row in sheet.rows[first + 1 : last]:
                row.cells[column] = text


def tidy(text: str) -> str:
    """Drop what a reader of the cell cannot see: outer spaces, control codes, how é is stored."""
    if not (text.isascii() and text.isprintable()):
        text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text))
        text = unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", text))
    return text.strip()


def column_letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def cited(items: Iterable[object]) -> str:
    """Quoted and joined for a message, and cut short if there are many."""
    shown = [repr(item[:80] if isinstance(item, str) else item) for item in items]
    more = f" and {len(shown) - _LISTED} more" if len(shown) > _LISTED else ""
    return ", ".join(shown[:_LISTED]) + more
