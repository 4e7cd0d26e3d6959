"""Finds the header row, and which field each of its names may stand for."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, column_letter, listed
from hgsa_client.tables.fields.vocabulary import (
    DOWNTIME,
    RESULT,
    ROUTING,
    TIME_FIELDS,
    Vocabulary,
    name_key,
)
from hgsa_client.ticks.amounts import plain
from hgsa_client.ticks.units import unit_named

_SEARCHED_ROWS = 100
_LONGEST_NAME = 200
_STANDS_IN_FOR = {"number": "operation", "duration": "end"}
_BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]\W*")
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in)?(?:[ _/,]+|(?<=[a-z])(?=[A-Z]))([^\W\d_]+\.?)")


class Header(NamedTuple):
    row: Row
    candidates: dict[str, list[int]]  # the columns that have an equally good name for a field


def split_header(text: str) -> tuple[str, str]:
    """A name, and what follows it in brackets or as a unit: "Duration (h)", "duration_min"."""
    text = plain(text[:_LONGEST_NAME])
    if match := _BRACKETED.fullmatch(text):
        return match[1], match[2].strip().removeprefix("in ")
    if (match := _LAST_WORD.fullmatch(text)) and unit_named(match[2]):
        return match[1], match[2]
    return text, text if unit_named(text) else ""


class HeaderFinder:
    def __init__(self, vocabulary: Vocabulary, columns: Mapping[str, str]) -> None:
        self.vocabulary = vocabulary
        self.chosen = {
            field: header.strip()
            for name, header in columns.items()
            for owner, field in [_field_named(name)]
            if owner is vocabulary
        }

    def count(self, rows: list[Row]) -> int:
        """How many fields the best row names."""
        return max((len(self._match(row)) for row in rows[:_SEARCHED_ROWS]), default=0)

    def fits(self, sheet: Sheet) -> bool:
        return not self._missing(self._best(sheet))

    def find(self, sheet: Sheet) -> Header:
        header = self._best(sheet)
        names = listed(header.row.cells.values())
        where = f"{sheet.place}, row {header.row.number}"
        for field, name in self.chosen.items():
            if name and field not in header.candidates:
                raise InputError(
                    f"{where}: no column is called {name!r}, which --column names for "
                    f"{self.vocabulary.prefix}{field}. The headers are {names}"
                )
        if missing := self._missing(header):
            flags = " ".join(
                f"--column {self.vocabulary.prefix}{field}=HEADER" for field in missing
            )
            raise InputError(
                f"{where}: found no column for {', '.join(missing)} among the headers {names}. "
                f"Add a header row if there is none, or say which with {flags}"
            )
        return header

    def _best(self, sheet: Sheet) -> Header:
        headers = [Header(row, self._match(row)) for row in sheet.rows[:_SEARCHED_ROWS]]
        complete = next((header for header in headers if not self._missing(header)), None)
        return complete or max(headers, key=lambda it: (len(it.candidates), len(it.row.cells)))

    def _missing(self, header: Header) -> list[str]:
        found = {*header.candidates, *map(_STANDS_IN_FOR.get, header.candidates)}
        return [field for field in self.vocabulary.required if field not in found]

    def _match(self, row: Row) -> dict[str, list[int]]:
        found = {
            field: columns
            for field, name in self.chosen.items()
            if name and (columns := _columns_called(name, row))
        }
        taken = {column for columns in found.values() for column in columns}
        ranked: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        places = self.vocabulary.preferences
        for column in sorted(
            row.cells, key=lambda at: places.get(name_key(row.cells[at][:_LONGEST_NAME]), 0)
        ):
            meaning = self._meaning(row.cells[column])
            if meaning and meaning[0] not in self.chosen and column not in taken:
                ranked[meaning[0]][meaning[1]].append(column)
        found |= {field: ranks[min(ranks)] for field, ranks in ranked.items()}
        if len(found) >= 2:  # only a row with names of its own is a header: letters fit any row
            letters = {column_letter(column): column for column in row.cells}
            for field, name in self.chosen.items():
                if field not in found and name in letters:
                    found[field] = [letters[name]]
        return found

    def _meaning(self, header: str) -> tuple[str, int] | None:
        """The field, and how good a name for it this is: 0 is best."""
        meanings = self.vocabulary.meanings
        if whole := meanings.get(name_key(header[:_LONGEST_NAME])):
            return whole
        stem, qualifier = split_header(header)
        meaning = meanings.get(name_key(stem))
        if meaning is None or meaning[0] in TIME_FIELDS:
            return meaning
        if not unit_named(qualifier):
            return meaning[0], 2  # "Machine (backup)" yields to "Machine"
        # "Machine hours" is a time, not a machine.
        is_duration = meaning[0] in ("machine", "operation") and self.vocabulary is ROUTING
        return ("duration", 2) if is_duration else None


def _columns_called(name: str, row: Row) -> list[int]:
    key = name_key(name)
    return (
        [at for at, text in row.cells.items() if text == name]
        or [at for at, text in row.cells.items() if name_key(text[:_LONGEST_NAME]) == key]
        or [at for at, text in row.cells.items() if name_key(split_header(text)[0]) == key]
    )


def _field_named(name: str) -> tuple[Vocabulary, str]:
    known = {
        vocabulary.prefix + field: (vocabulary, field)
        for vocabulary in (ROUTING, DOWNTIME, RESULT)
        for field in vocabulary.fields
    }
    key = name_key(name)
    for spelling, meaning in known.items():
        if name_key(spelling) == key:
            return meaning
    if key in ROUTING.meanings:
        return ROUTING, ROUTING.meanings[key][0]
    fields = [field for field in known if not field.startswith(RESULT.prefix)]
    raise InputError(f"--column knows no field {name!r}. The fields are {', '.join(fields)}")
