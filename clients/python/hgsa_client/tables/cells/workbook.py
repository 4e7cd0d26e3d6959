"""Reads the sheets of an XLSX workbook, in one bounded pass over each."""

import io
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from functools import cache, lru_cache
from typing import Any

import openpyxl

# openpyxl's public readers give a formula or its value but never both, and either hide merged
# ranges or build a cell for each square of one, however vast. Its parser has neither fault.
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable, listed
from hgsa_client.tables.cells.workbook_cells import cell_text

MAX_UNPACKED_BYTES = 100 * 2**20
_MAX_MERGED_CELLS = 2_000_000


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        # A formula that gave "" is saved with the type "str"; one that never ran has no type.
        never_ran = cell["value"] is None and element.get("t") != "str"
        cell["never_ran"] = never_ran and element.find(FORMULA_TAG) is not None
        return cell


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    try:
        _check_archive(data, name)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            return [_read_sheet(sheet, name) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # damage surfaces as any error of zip, XML or openpyxl
        raise InputError(
            f"{name} is damaged or is not an Excel workbook ({str(error)[:200]!r}). "
            "Save it again as .xlsx or .csv"
        ) from error


def _check_archive(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    # The stated sizes can be trusted: zipfile unpacks no more than they say.
    unpacked = sum(part.file_size for part in parts)
    if unpacked > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {-(-unpacked // 2**20)} MiB, past the limit of "
            f"{MAX_UNPACKED_BYTES // 2**20} MiB. Save the routing sheet on its own, or as .csv"
        )
    if any(part.filename in ("content.xml", "xl/workbook.bin") for part in parts):
        raise InputError(f"{name} is an .ods or .xlsb workbook. Save it as .xlsx or .csv")


def _read_sheet(source: Any, file: str) -> Sheet:
    book = source.parent

    @cache
    def number_format(style: int) -> str:
        return str(openpyxl.cell.read_only.ReadOnlyCell(source, 1, 1, 0, "n", style).number_format)

    # A workbook stores a text once, however many cells show it. Let it be cleaned once too.
    text_of = lru_cache(maxsize=2**16, typed=True)(cell_text)
    sheet = Sheet(file, [], name=source.title, hidden=source.sheet_state != "visible")
    with source._get_source() as xml:
        parser: Any = _Parser(xml, source._shared_strings, data_only=True)
        for number, parsed in parser.parse():
            cells = {}
            for cell in parsed:
                if cell["never_ran"]:
                    text: str = Unreadable(
                        "the formula has no saved value. "
                        "Open the workbook in a spreadsheet program and save it again"
                    )
                elif cell["data_type"] == "e":
                    text = Unreadable(f"the formula's value is the error {cell['value']!r}")
                else:
                    text = text_of(cell["value"], number_format(cell["style_id"] or 0), book.epoch)
                if text:
                    cells[cell["column"] - 1] = text
            if cells:
                sheet.rows.append(Row(number, cells))
    sheet.rows.sort(key=lambda row: row.number)
    _fill_merged(sheet, parser.merged_cells.mergeCell if parser.merged_cells else ())
    hidden = [
        row.number
        for row in sheet.rows
        if parser.row_dimensions.get(str(row.number), {}).get("hidden") in ("1", "true")
    ]
    if hidden:
        sheet.notes.append(f"Hidden rows of sheet {sheet.name!r} were read too: {listed(hidden)}.")
    return sheet


def _fill_merged(sheet: Sheet, ranges: Any) -> None:
    """A cell merged down several rows speaks for each of them."""
    numbers = [row.number for row in sheet.rows]
    filled = 0
    for merged in ranges:
        first, last = bisect_left(numbers, merged.min_row), bisect_right(numbers, merged.max_row)
        column = merged.min_col - 1
        if first == last or numbers[first] != merged.min_row:
            continue
        filled += last - first
        if filled > _MAX_MERGED_CELLS:
            raise InputError(f"{sheet.place} has over {_MAX_MERGED_CELLS:,} merged cells")
        if text := sheet.rows[first].cells.get(column):
            for row in sheet.rows[first + 1 : last]:
                row.cells[column] = text
