"""Tells what a column is from what it holds, where its name does not say."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import groupby

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable
from hgsa_client.tables.vocabulary import (
    ROUTING,
    WORK_FIELDS,
    Vocabulary,
    name_key,
    read_words,
    says,
)
from hgsa_client.ticks.amounts import parse_amount

SAMPLED_ROWS = 200

_NUMBERED = re.compile(r"([^\W\d_]{1,20}(?:[ _][^\W\d_]{1,20})?)[-_#. ]*(?:\d[-\d_.,]*[a-zA-Z]?)?")
_SERIES = {"product": "jobs", "operation": "operations", "machine": "machines"}
_ABOUT_OTHER_THINGS = {
    "other",
    "date",
    "start",
    "end",
    "actual",
    "efficiency",
    "scrap",
    "good",
    "tool",
}
_MERE_LABEL = {"id", "number", "name", "description"}
# As the literature writes them, with or without an index: p, p_j, dj.
_SYMBOLS = {"p": "duration", "d": "due", "w": "weight", "r": "release"}


def is_length(text: str) -> bool:
    try:
        parse_amount(text[:80], "min", None, ".")
    except InputError:
        return False
    return True


def is_series(texts: list[str], field: str) -> bool:
    """Whether these are ids such as M1 and Lathe 2 for machines, or J1 and Order 7 for products."""

    def belongs(text: str) -> bool:
        if not (match := _NUMBERED.fullmatch(text)):
            return False
        meaning = ROUTING.meaning(match[1]) if len(match[1]) > 1 else None
        is_numbered = any(map(str.isdigit, text))
        if says(match[1], _SERIES[field]):
            return is_numbered or len(text) > 2
        return is_numbered and meaning is not None and meaning.field == field

    return bool(texts) and all(map(belongs, set(texts)))


def has_weekdays(names: Iterable[str]) -> bool:
    return sum(says(name, day) for name in names for day in ("monday", "tuesday", "friday")) > 1


class Evidence:
    """The first rows of a table, and which of its columns have a field already."""

    def __init__(
        self, sheet: Sheet, header: Row, vocabulary: Vocabulary, columns: dict[str, int]
    ) -> None:
        self.sheet, self.header, self.vocabulary = sheet, header, vocabulary
        self.columns = dict(columns)
        at = sheet.rows.index(header) + 1
        rows = sheet.rows[at : at + SAMPLED_ROWS]
        self.rows = [row for row in rows if 2 * len(row.cells) > len(header.cells)] or rows

    def values(self, column: int) -> list[str]:
        texts = (row.cells.get(column, "-") for row in self.rows)
        return [text for text in texts if text != "-" and not isinstance(text, Unreadable)]

    def unknown(self) -> list[int]:
        """The columns with something in them that could be anything, for all that is known."""
        filled = sorted({column for row in self.rows for column in row.cells})
        names = {column: self.header.cells.get(column, "") for column in filled}
        return [
            column
            for column, name in names.items()
            if column not in self.columns.values()
            and self.values(column)
            and not self.vocabulary.meaning(name)
            and read_words(name).concepts.isdisjoint(_ABOUT_OTHER_THINGS)
        ]

    def certain(self) -> dict[str, int]:
        """The routing's main fields for which there is just one such column."""
        known = set(self.columns)
        if known.isdisjoint(WORK_FIELDS):
            self.columns = self.symbols() | self.columns
        for field in ("duration", "time_per_piece"):
            if self.columns.keys().isdisjoint(WORK_FIELDS):
                self._take(field, partial(self._is_named_like, field), self._holds_lengths)
        if self.columns.keys().isdisjoint(WORK_FIELDS):
            self._take("duration", self._holds_lengths, self._has_units)
        for field in _SERIES:
            if field != "operation" or "number" not in self.columns:
                self._take(field, partial(self._is_named_like, field), self._holds_ids)
                self._take(field, partial(self._is_series, field))
        self._take("product", self._is_the_label)
        return {field: column for field, column in self.columns.items() if field not in known}

    def likely(self, fields: list[str]) -> dict[str, int | None]:
        """The best guess for each field, however poor."""
        for field in sorted(fields, key=lambda it: (it not in WORK_FIELDS, it != "product")):
            if field in WORK_FIELDS:
                fitting = [at for at in self.unknown() if self._holds_lengths(at)]
                fitting.sort(
                    key=lambda at: (not self._counts(at), self.is_timely(at), at), reverse=True
                )
            else:
                fitting = [
                    at for at in self.unknown() if self._holds_ids(at) and not self.is_timely(at)
                ]
                fitting.sort(key=lambda at: self._misfit(at, field))
            if fitting and field not in self.columns:
                self.columns[field] = fitting[0]
        return {field: self.columns.get(field) for field in fields}

    def possible_times(self) -> list[int]:
        """The columns of figures that do not merely count. Those named like a time, if any are."""
        lengths = [at for at in self.unknown() if self._holds_lengths(at)]
        lengths = [at for at in lengths if not self._counts(at)] or lengths
        return [at for at in lengths if self.is_timely(at)] or lengths

    def _misfit(self, column: int, field: str) -> tuple[bool, int]:
        """A product's rows stand together, and its operations differ."""
        values = self.values(column)
        if field == "product":
            return len(list(groupby(values))) > len(set(values)), column
        if field == "operation":
            owner = self.columns.get("product", -1)
            pairs = {(row.cells.get(owner), row.cells.get(column)) for row in self.rows}
            return len(pairs) < len(self.rows), column
        return self._holds_lengths(column), column

    def is_timely(self, column: int) -> bool:
        words = read_words(self.header.cells.get(column, ""))
        return bool(words.unit or words.concepts & {"time", "duration"})

    def _counts(self, column: int) -> bool:
        """It holds 1, 2, 3 or 10, 20, 30, which more likely number something than time it."""
        values = set(self.values(column))
        steps = (
            range(first * by, (len(values) + first) * by, by) for by in (1, 10) for first in (0, 1)
        )
        return len(values) > 1 and any(values == set(map(str, each)) for each in steps)

    def _take(self, field: str, *tests: Callable[[int], bool]) -> None:
        if field not in self.columns:
            fitting = [at for at in self.unknown() if all(test(at) for test in tests)]
            if len(fitting) == 1:
                self.columns[field] = fitting[0]

    def symbols(self) -> dict[str, int]:
        symbols = {
            re.sub("(?<=.)[ij]$", "", name_key(self.header.cells.get(column, ""))): column
            for column in self.unknown()
            if self._holds_lengths(column)
        }
        return {field: symbols[it] for it, field in _SYMBOLS.items() if symbols.keys() >= {it, "p"}}

    def _is_series(self, field: str, column: int) -> bool:
        return is_series(self.values(column), field)

    def _is_named_like(self, field: str, column: int) -> bool:
        meaning = self.vocabulary.loose_meaning(self.header.cells.get(column, ""))
        return meaning is not None and meaning.field == field

    def _holds_lengths(self, column: int) -> bool:
        values = self.values(column)
        return 10 * sum(map(is_length, values)) >= 8 * len(values)

    def _has_units(self, column: int) -> bool:
        return all(re.search(r"\d ?[^\W\d_]{2}|\d ?h", text) for text in self.values(column))

    def _holds_ids(self, column: int) -> bool:
        return not any(re.fullmatch(r"\d+[.,]\d*[1-9]", text) for text in self.values(column))

    def _is_the_label(self, column: int) -> bool:
        """A first column called "ID" or "Name" names the products, unless it numbers the steps."""
        words = read_words(self.header.cells.get(column, ""))
        values = self.values(column)
        has_steps = not self.columns.keys().isdisjoint({"operation", "number"})
        is_label = words.concepts <= _MERE_LABEL and not words.unknown and words.unit is None
        is_first = column == min(self.unknown())
        return is_label and is_first and (not has_steps or len(set(values)) < len(values))
