"""Reads the sheets of an XLSX workbook, in one bounded pass over each."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from functools import cache, lru_cache
from typing import Any

import openpyxl

# openpyxl's public readers give a formula or its value but never both, and either hide merged
# ranges or build a cell for each square of one, however vast. Its parser has neither fault.
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable, column_letter, fill_merged, listed
from hgsa_client.tables.cells.workbook_cells import BUILT_IN_FORMATS, cell_text

MAX_UNPACKED_BYTES = 100 * 2**20
_BOOK = "xl/workbook.xml"
_CALCULATE_ON_LOAD = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
_NEVER_RAN = Unreadable(
    "the formula has no saved value. "
    "Open the workbook in a spreadsheet program, have it calculate, and save it again"
)


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        # A formula that gave "" is saved with the type "str"; one that never ran has no type.
        cell["formula"] = element.find(FORMULA_TAG) is not None
        cell["never_ran"] = cell["formula"] and cell["value"] is None and element.get("t") != "str"
        return cell


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(archive, name)
            parts = set(archive.namelist())
            if parts & {"content.xml", "xl/workbook.bin"}:
                from hgsa_client.tables.cells.other_workbooks import read_other_workbook

                return read_other_workbook(data, name)
            stale = _BOOK in parts and bool(_CALCULATE_ON_LOAD.search(archive.read(_BOOK)))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            return [_read_sheet(sheet, name, stale=stale) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # damage surfaces as any error of zip, XML or openpyxl
        raise InputError(
            f"{name} is damaged or is not an Excel workbook ({str(error)[:200]!r}). "
            "Save it again as .xlsx or .csv"
        ) from error


def _check_size(archive: zipfile.ZipFile, name: str) -> None:
    # The stated sizes can be trusted: zipfile unpacks no more than they say.
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {-(-unpacked // 2**20)} MiB, past the limit of "
            f"{MAX_UNPACKED_BYTES // 2**20} MiB. Save the routing sheet on its own, or as .csv"
        )


def _read_sheet(source: Any, file: str, *, stale: bool) -> Sheet:
    book = source.parent

    @cache
    def number_format(style: int) -> str:
        cell = openpyxl.cell.read_only.ReadOnlyCell(source, 1, 1, 0, "n", style)
        return BUILT_IN_FORMATS.get(cell.style_array.numFmtId) or str(cell.number_format)

    # A workbook stores a text once, however many cells show it. Let it be cleaned once too.
    text_of = lru_cache(maxsize=2**16, typed=True)(cell_text)
    sheet = Sheet(file, [], name=source.title, hidden=source.sheet_state != "visible")
    formulas: dict[int, list[tuple[Row, bool]]] = defaultdict(list)
    with source._get_source() as xml:
        parser: Any = _Parser(xml, source._shared_strings, data_only=True)
        for number, parsed in parser.parse():
            row = Row(number, {})
            for cell in parsed:
                if cell["never_ran"]:
                    text: str = _NEVER_RAN
                elif cell["data_type"] == "e":
                    text = Unreadable(f"the formula's value is the error {cell['value']!r}")
                else:
                    text = text_of(cell["value"], number_format(cell["style_id"] or 0), book.epoch)
                if text:
                    row.cells[cell["column"] - 1] = text
                if stale and cell["formula"]:
                    formulas[cell["column"] - 1].append((row, cell["value"] in (0, "0")))
            if row.cells:
                sheet.rows.append(row)
    sheet.rows.sort(key=lambda row: row.number)
    _doubt_zeros(sheet, formulas)
    merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
    fill_merged(sheet, ((it.min_row, it.max_row, it.min_col - 1) for it in merged))
    hidden = [
        row.number
        for row in sheet.rows
        if parser.row_dimensions.get(str(row.number), {}).get("hidden") in ("1", "true")
    ]
    if hidden:
        sheet.notes.append(f"Hidden rows of sheet {sheet.name!r} were read too: {listed(hidden)}.")
    return sheet


def _doubt_zeros(sheet: Sheet, formulas: dict[int, list[tuple[Row, bool]]]) -> None:
    """Programs that cannot calculate save 0 for each formula, and ask Excel to calculate them."""
    for column, rows in formulas.items():
        zeros = [row for row, is_zero in rows if is_zero]
        if len(zeros) == len(rows):
            for row in zeros:
                row.cells[column] = _NEVER_RAN
        elif zeros:
            sheet.notes.append(
                f"The formulas of sheet {sheet.name!r} may be out of date: in column "
                f"{column_letter(column)}, 0 is saved for rows {listed(it.number for it in zeros)}."
            )
