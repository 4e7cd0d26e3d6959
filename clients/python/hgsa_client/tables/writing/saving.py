"""Writes rows as CSV, TSV or a workbook, so that text stays text and numbers stay exact."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.delimited import FORMULA_START
from hgsa_client.tables.writing.pages import Page, Value, number_text
from hgsa_client.ticks.clock import format_moment

OUTPUT_SUFFIXES = (".csv", ".tsv", ".xlsx")


def save(pages: Sequence[Page], suffix: str) -> bytes:
    """A text file holds the first page only."""
    if suffix not in OUTPUT_SUFFIXES:
        raise InputError(f"a table is one of {', '.join(OUTPUT_SUFFIXES)}, not {suffix!r}")
    if suffix == ".xlsx":
        # Here, because openpyxl is slow to load.
        from hgsa_client.tables.writing.workbook_saving import save_workbook

        return save_workbook(pages)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="," if suffix == ".csv" else "\t")
    writer.writerow(pages[0].header)
    writer.writerows(map(_text, row) for row in pages[0].rows)
    # Excel reads UTF-8 only behind a byte-order mark, which other programs would rather not see.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _text(value: Value) -> str:
    if isinstance(value, Decimal):
        return number_text(value)
    if isinstance(value, datetime):
        return format_moment(value)
    return "'" + value if value and FORMULA_START.match(value) else value or ""
