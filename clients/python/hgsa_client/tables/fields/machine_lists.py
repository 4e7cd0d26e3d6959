"""Tells a list of machines in a cell, such as "M1|M2", from one machine such as "Saw, large".

A cell is a list if its header says so ("eligible machines"), if it is in brackets ("[1 2]"), or if
its parts are machines elsewhere or differ only in a number ("Saw 1, Saw 2").
"""

import re
from collections.abc import Collection, Iterator

from hgsa_client.errors.questions import Answer, answer
from hgsa_client.tables.fields.ids import as_id, likeness
from hgsa_client.tables.vocabulary import read_words

_SEPARATORS = (
    re.compile(r"\|"),
    re.compile(r"[;\uff1b]"),
    re.compile(r"[,\uff0c、]| or | oder | ou |或"),
    re.compile(r"\n"),
    re.compile(r"/"),
    re.compile(r" "),
)
_CLEAR, _MARKS = _SEPARATORS[:2], _SEPARATORS[:3]
_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(([^()]*)\)", re.DOTALL)
_NUMBERED = re.compile(r"(.*?[^\W\d_].*?)(?:\d+[a-z]?|[-_ ][a-z])", re.IGNORECASE)
_TOGETHER = re.compile(r"[+&]| and ")


class MachineLists:
    def __init__(
        self, cells: Collection[str], header: str, declared: Collection[str], choice: str | None
    ) -> None:
        """`declared` are the ids in a table of machines, and `choice` is --machine-lists."""
        words = read_words(header)
        self._is_listing = choice == "split" or (
            "machine" in words.plural or not words.concepts.isdisjoint({"choice", "alternative"})
        )
        self._choice = choice
        self._names = {likeness(as_id(name)) for name in (*cells, *declared)}
        self._proven: set[re.Pattern[str]] = set()
        self._lists: dict[str, list[str]] = {}
        whole = set(map(likeness, declared))
        self._open = [cell for cell in cells if likeness(as_id(cell)) not in whole]
        if choice != "whole":
            self._find_bracketed()
            for _ in range(2):  # the machines of one list are evidence for the next
                self._find_separated()

    def of(self, cell: str) -> list[str]:
        return self._lists.get(cell) or [cell]

    def doubts(self) -> Iterator[tuple[str, str, list[Answer]]]:
        """The cells that may name several machines, with the question about each."""
        whole = answer("such a cell is one machine", "machine_lists", "whole")
        split = answer("it is a choice of machines", "machine_lists", "split")
        for cell in (it for it in self._open if it not in self._lists and self._choice != "whole"):
            if self._are_related(_parts(cell, _TOGETHER)):
                cause = "needs several machines at once, but an operation takes just one"
                yield cell, cause, [whole]
            elif self._choice is None and self._may_be_a_list(cell):
                yield cell, "can be one machine, or a choice of machines", [split, whole]

    def _find_bracketed(self) -> None:
        found = {}
        for cell in self._open:
            if match := _BRACKETED.fullmatch(cell):
                inner = next(filter(None, match.groups()), "")
                cuts = (_parts(inner, separator) for separator in _MARKS)
                parts = next((parts for parts in cuts if len(parts) > 1), inner.split())
                is_spaced = not any(separator.search(inner) for separator in _MARKS)
                if is_spaced and not self._are_short_names(parts):
                    parts = re.findall(r"'[^']+'|\"[^\"]+\"", inner) or [inner]
                found[cell] = [name for part in parts if (name := part.strip("'\" "))]
        if self._is_listing or any(len(parts) > 1 for parts in found.values()):
            self._add({cell: parts for cell, parts in found.items() if parts})

    def _find_separated(self) -> None:
        found = {}
        for cell in (cell for cell in self._open if cell not in self._lists):
            for separator in _SEPARATORS:
                if len(parts := _parts(cell, separator)) > 1 and self._is_list(parts, separator):
                    found[cell] = parts
                    self._proven.add(separator)
                    break
        self._add(found)

    def _is_list(self, parts: list[str], separator: re.Pattern[str]) -> bool:
        if self._are_related(parts):
            return True
        if separator in _CLEAR and (separator in self._proven or any(map(self._is_known, parts))):
            return True
        if self._choice == "split":
            return separator is not _SEPARATORS[-1] or self._are_short_names(parts)
        is_spaced = separator is _SEPARATORS[-1] and self._are_short_names(parts)
        return self._is_listing and (separator in _MARKS or is_spaced)

    def _are_short_names(self, parts: list[str]) -> bool:
        return all(part.isdecimal() for part in parts) or self._are_related(parts)

    def _are_related(self, parts: list[str]) -> bool:
        """Each is a machine elsewhere, or differs from another only in its number."""
        series = [_series(part) for part in parts]
        return len(parts) > 1 and all(
            self._is_known(part) or (name and series.count(name) > 1)
            for part, name in zip(parts, series, strict=True)
        )

    def _is_known(self, part: str) -> bool:
        return likeness(part) in self._names

    def _may_be_a_list(self, cell: str) -> bool:
        if any(separator.search(cell) for separator in _CLEAR):
            return True
        commas, slashes = _parts(cell, _SEPARATORS[2]), _parts(cell, _SEPARATORS[4])
        is_described = len(commas) == 2 and commas[0][0].isupper() and commas[1].islower()
        return (len(commas) > 1 and not is_described) or (
            len(slashes) > 1 and any(map(_series, slashes))
        )

    def _add(self, found: dict[str, list[str]]) -> None:
        self._lists |= found
        self._names.update(likeness(part) for parts in found.values() for part in parts)


def _parts(cell: str, separator: re.Pattern[str]) -> list[str]:
    return [name for part in separator.split(cell) if (name := as_id(part))]


def _series(name: str) -> str:
    match = _NUMBERED.fullmatch(name[:300])
    return likeness(match[1]) if match else ""
