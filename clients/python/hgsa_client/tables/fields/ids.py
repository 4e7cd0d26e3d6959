"""Reads ids, and catches two spellings of what is probably one."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, tidy
from hgsa_client.tables.fields.table import Table


def as_id(text: str) -> str:
    """A cell's text as an id: a line break in it is only the cell wrapping."""
    text = tidy(text)
    return " ".join(line.strip() for line in text.split("\n")) if "\n" in text else str(text)


@lru_cache(maxsize=4096)
def likeness(identifier: str) -> str:
    """Equal for ids that differ only in case, spacing, a last full stop or leading zeros."""
    key = " ".join(unicodedata.normalize("NFKC", identifier).casefold().split())
    key = re.sub(r"(?<!\d) | (?!\d)|\.$", "", key)  # "1 2" is not "12"
    number = re.fullmatch(r"(\d+)(?:\.0)?", key)
    return number[1].lstrip("0") or "0" if number else key


def suggestion(text: str, known: Iterable[str]) -> str:
    """Words to follow an id that is unknown, if it may be a slip for one that is known."""
    close = get_close_matches(text[:80], [name for name in known if len(name) <= 80], 1, 0.75)
    return f" (did you mean {close[0]!r}?)" if close else ""


class Spellings:
    """The ids of one kind that have been seen so far."""

    def __init__(self, similar_ids: str | None, known: Iterable[str] = ()) -> None:
        self._similar_ids = similar_ids
        self._read = {identifier: identifier for identifier in known}
        self._first = {likeness(identifier): identifier for identifier in self._read}

    def read(self, table: Table, row: Row, field: str, *, lenient: bool = False) -> str:
        """If `lenient`, another spelling of a known id is that id, unless a flag says otherwise."""
        text = table.required(row, field)
        if lenient and self._similar_ids is None:
            text = self._first.get(likeness(as_id(text)), text)
        return self.of(text, table, row, field)

    def of(self, text: str, table: Table, row: Row, field: str) -> str:
        """The id for a text that stands in this cell, perhaps among others."""
        if text not in self._read:
            identifier = as_id(text)
            first = self._first.setdefault(likeness(identifier), identifier)
            if first != identifier and self._similar_ids is None:
                table.ask(
                    row,
                    field,
                    f"{identifier!r} looks like {first!r}, which came earlier",
                    answer("such ids are one", "similar_ids", "same"),
                    answer("they are different things", "similar_ids", "distinct"),
                )
            self._read[text] = identifier if self._similar_ids == "distinct" else first
        return self._read[text]


class Lookup:
    """Finds the id that a cell refers to, even if a spreadsheet has turned 0010 into 10."""

    def __init__(self, ids: Iterable[str], other_names: Iterable[tuple[str, str]] = ()) -> None:
        self._exact: dict[str, set[str]] = defaultdict(set)
        self._alike: dict[str, set[str]] = defaultdict(set)
        for name, identifier in [*((as_id(each), each) for each in ids), *other_names]:
            self._exact[name].add(identifier)
            self._alike[likeness(name)].add(identifier)
        self.longest = max(map(len, self._exact), default=0)

    def find(self, text: str) -> set[str]:
        """Several if the text is ambiguous."""
        name = as_id(text)
        return self._exact.get(name) or self._alike.get(likeness(name)) or set()
