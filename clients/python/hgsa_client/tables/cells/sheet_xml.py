"""Reads the XML of a workbook's sheets and texts.

openpyxl's readers give a formula or its value but never both, build a cell for each square of a
merged range however vast, and take half a minute over 100,000 rows.
"""

import zipfile
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from defusedxml import ElementTree as Defused
from openpyxl.utils import column_index_from_string, range_boundaries

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _MERGED, _VALUE, _FORMULA = (_MAIN + tag for tag in ("row", "mergeCell", "v", "f"))
_SHARED, _INLINE, _TEXT, _RUN = (_MAIN + tag for tag in ("si", "is", "t", "r"))

# As the file has them: the type, the style, the saved value, and whether a formula gave it.
Content = tuple[str, str, str | None, bool]


class SavedRow(NamedTuple):
    number: int
    hidden: bool
    cells: list[tuple[int, Content]]  # by column, from 0


class SheetXml:
    def __init__(self, archive: zipfile.ZipFile, part: str) -> None:
        self._elements = _elements(archive, part, {_ROW, _MERGED})
        self.merged: list[tuple[int, int, int]] = []  # top, bottom, column; known after the rows

    def rows(self) -> Iterator[SavedRow]:
        number = 0
        for element in self._elements:
            if element.tag == _ROW:
                number = int(float(element.get("r") or number + 1))
                yield SavedRow(number, element.get("hidden") in ("1", "true"), _cells(element))
                element.clear()
            else:
                left, top, _, bottom = range_boundaries(element.attrib["ref"])
                if left and top and bottom:
                    self.merged.append((top, bottom, left - 1))


def shared_texts(archive: zipfile.ZipFile, part: str) -> Iterator[str]:
    for element in _elements(archive, part, {_SHARED}):
        yield _text(element)
        element.clear()


def _elements(archive: zipfile.ZipFile, part: str, tags: set[str]) -> Iterator[Element]:
    # Entities are declared before the root, so the slow and wary parser need go no further.
    with archive.open(part) as xml:
        next(iter(Defused.iterparse(xml, events=("start",), forbid_dtd=True)))
    with archive.open(part) as xml:
        for _, element in iterparse(xml):
            if element.tag in tags:
                yield element


def _cells(row: Element) -> list[tuple[int, Content]]:
    cells, column = [], -1
    for cell in row:
        place = cell.get("r")
        column = _column(place.rstrip("0123456789")) if place else column + 1
        value, has_formula = None, False
        for part in cell:
            if (tag := part.tag) == _VALUE:
                value = part.text
            elif tag == _FORMULA:
                has_formula = True
            elif tag == _INLINE:
                value = _text(part)
        if value is not None or has_formula:
            cells.append((column, (cell.get("t", "n"), cell.get("s", "0"), value, has_formula)))
    return cells


@cache
def _column(letters: str) -> int:
    return column_index_from_string(letters) - 1


def _text(element: Element) -> str:
    """Without the reading aids that Japanese texts carry."""
    if len(element) == 1 and element[0].tag == _TEXT:
        return element[0].text or ""
    runs = (
        it.findtext(_TEXT) if it.tag == _RUN else it.text
        for it in element
        if it.tag in (_TEXT, _RUN)
    )
    return "".join(filter(None, runs))
