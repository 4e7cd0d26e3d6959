"""Reads CSV and TSV, with whichever separator the file uses."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.files.decoding import decode_text
from hgsa_client.tables.cells.grid import Row, Sheet, tidy

# A spreadsheet takes a cell that starts like this for a formula, unless an apostrophe leads.
FORMULA_START = re.compile(r"'*[\s\x00]*[=+\-@]")

_SEPARATORS = (",", ";", "\t", "|")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="([^"]*)"')  # how exports keep Excel from dropping the zeros of 0010
_SAMPLE_CHARACTERS = 65_536


def read_delimited(
    data: bytes, name: str, encoding: str | None, count_headers: Callable[[list[Row]], int]
) -> Sheet:
    """The separator is the one under which most headers are known, then the widest."""
    try:
        text, notes = decode_text(data, encoding)
    except QuestionsError as error:
        placed = (replace(it, text=f"{name}: {it.text}") for it in error.questions)
        raise QuestionsError(placed) from None

    def fit(separator: str) -> tuple[int, int]:
        rows: list[Row] = []
        with suppress(csv.Error):
            rows.extend(_rows(text[:_SAMPLE_CHARACTERS], separator, strict=False))
        return count_headers(rows), sum(row.width > 1 for row in rows)

    declared = _DECLARED.match(text)
    if declared and declared[1] not in '" ':
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=fit)
        if not fit(separator)[1] and _is_aligned_by_spaces(text):
            separator, text = " ", re.sub(" +$", "", text, flags=re.MULTILINE)
    return Sheet(name, _read(text, separator, name), separator=separator, notes=list(notes))


def _is_aligned_by_spaces(text: str) -> bool:
    counts = {len(line.split()) for line in text[:_SAMPLE_CHARACTERS].split("\n")[:100]} - {0}
    return len(counts) == 1 and min(counts) >= 3


def _read(text: str, separator: str, name: str) -> list[Row]:
    with suppress(csv.Error):
        return list(_rows(text, separator, strict=True))
    # Loose quoting, such as a space after a quote, is harmless unless it swallows other rows.
    rows: list[Row] = []
    try:
        rows.extend(_rows(text, separator, strict=False))
    except csv.Error:
        number = rows[-1].number + 1 if rows else 1
        raise InputError(
            f"{name}, row {number}: a quotation mark is not closed, so a cell runs on into the "
            'rows below. Close it, or write "" for the mark itself'
        ) from None
    return rows


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )

    @lru_cache(maxsize=2**16)
    def read(raw: str) -> str:
        if "\n" in raw and _holds_rows(raw, separator, strict=strict):
            raise csv.Error
        return _cell(raw)

    for number, fields in enumerate(reader, 1):
        cells = {column: cell for column, cell in enumerate(map(read, fields)) if cell}
        if cells:
            yield Row(number, cells, len(fields))


def _holds_rows(raw: str, separator: str, *, strict: bool) -> bool:
    """Two ditto marks, one below the other, are well-formed quoting of all that lies between."""
    return raw.count(separator) >= 2 and (not strict or raw[0] in (separator, "\n"))


def _cell(raw: str) -> str:
    text = tidy(raw)
    if text.startswith("'") and FORMULA_START.match(text):
        return text[1:].strip()
    if forced := _FORCED_TEXT.fullmatch(text):
        return forced[1].strip()
    return text
