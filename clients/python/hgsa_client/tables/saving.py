"""Writes rows as CSV, TSV or a workbook, so that text stays text and numbers stay exact."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.tables.delimited import FORMULA_START
from hgsa_client.ticks.clock import format_moment

Value = str | Decimal | datetime | None  # a datetime is a time on the wall, with no zone

OUTPUT_SUFFIXES = (".csv", ".tsv", ".xlsx")


class Page(NamedTuple):
    """A sheet to be written."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
    title: str = ""


def save(pages: Sequence[Page], suffix: str) -> bytes:
    """A text file holds the first page only."""
    if suffix not in OUTPUT_SUFFIXES:
        raise InputError(f"a table is one of {', '.join(OUTPUT_SUFFIXES)}, not {suffix!r}")
    if suffix == ".xlsx":
        from hgsa_client.tables.workbook_saving import save_workbook  # openpyxl is slow to load

        return save_workbook(pages)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="," if suffix == ".csv" else "\t")
    writer.writerow(pages[0].header)
    writer.writerows(map(_text, row) for row in pages[0].rows)
    # Excel reads UTF-8 only behind a byte-order mark, which other programs would rather not see.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def number_text(number: Decimal) -> str:
    """1.125 gets a fourth place, so that nobody can take it for a thousand and more."""
    text = f"{number:f}"
    return text + "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text


def _text(value: Value) -> str:
    if isinstance(value, Decimal):
        return number_text(value)
    if isinstance(value, datetime):
        return format_moment(value)
    return "'" + value if value and FORMULA_START.match(value) else value or ""
