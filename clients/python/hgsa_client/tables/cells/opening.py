"""Tells the kinds of table file apart by their content, since exports often misname them."""

from collections.abc import Callable

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.delimited import read_delimited
from hgsa_client.tables.cells.grid import Row, Sheet

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def open_sheets(
    data: bytes, name: str, encoding: str | None, count_headers: Callable[[list[Row]], int]
) -> list[Sheet]:
    """The sheets that hold something; at least one."""
    # The libraries are slow to load, so each is imported only for a file that needs it.
    if data.startswith(_OLD_OFFICE):
        from hgsa_client.tables.cells.other_workbooks import read_other_workbook

        sheets = read_other_workbook(data, name)
    elif data.startswith(_ZIP):
        from hgsa_client.tables.cells.workbook import read_workbook

        sheets = read_workbook(data, name)
    elif (
        data[:200]
        .lower()
        .lstrip(b"\xef\xbb\xbf \r\n")
        .startswith((b"<?xml", b"<html", b"<table", b"<!doc"))
    ):
        raise InputError(
            f"{name} holds HTML or XML. Open it in a spreadsheet program and save it as .xlsx"
        )
    else:
        sheets = [read_delimited(data, name, encoding, count_headers)]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{name} is empty")
    return [sheet for sheet in sheets if sheet.rows]
