"""Takes out of a sheet the hidden rows and the columns that the user leaves out."""

from dataclasses import replace

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, Sheet, cited, column_letter
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.headers.finding import HeaderFinder, columns_called
from hgsa_client.tables.options import FILES

_TABLES = ("routing", "settings", *FILES)


def trimmed(sheet: Sheet, finder: HeaderFinder, inquiry: Inquiry) -> Sheet:
    if not (sheet.hidden_rows or inquiry.options.skip_columns):
        return sheet
    header = finder.best(sheet).row
    sheet = _without_hidden_rows(sheet, header, inquiry)
    skipped = {
        column
        for name in inquiry.options.skip_columns
        for column in _columns(name, finder.vocabulary.kind, header)
    }
    if not skipped:
        return sheet
    inquiry.leave_out("column", *(header.cells.get(at) or column_letter(at) for at in skipped))
    rows = (_without(row, skipped) if row.number >= header.number else row for row in sheet.rows)
    stale = {column: rows for column, rows in sheet.stale.items() if column not in skipped}
    return replace(sheet, rows=[row for row in rows if row.cells] or [header], stale=stale)


def _columns(name: str, kind: str, header: Row) -> list[int]:
    """A name such as "orders:Status" is of one table only."""
    table, colon, rest = name.partition(":")
    if colon and table in _TABLES:
        name = rest if table == kind else ""
    elif kind != "routing":  # a letter means another column in each table
        return columns_called(name, header)
    letters = (at for at in range(max(header.cells) + 100) if column_letter(at) == name)
    return (columns_called(name, header) or list(letters)) if name else []


def _without(row: Row, columns: set[int]) -> Row:
    return row._replace(cells={at: text for at, text in row.cells.items() if at not in columns})


def _without_hidden_rows(sheet: Sheet, header: Row, inquiry: Inquiry) -> Sheet:
    hidden = [number for number in sheet.hidden_rows if number > header.number]
    if hidden and inquiry.options.hidden_rows is None:
        inquiry.ask(
            f"{sheet.place}: these rows are hidden or filtered out: {cited(hidden)}",
            answer("hidden rows count like any other", "hidden_rows", "read"),
            answer("leave them out", "hidden_rows", "skip"),
        )
    if not hidden or inquiry.options.hidden_rows != "skip":
        return sheet
    inquiry.leave_out("the hidden rows of sheet", sheet.name or sheet.file)
    numbers = set(hidden)
    return replace(sheet, rows=[row for row in sheet.rows if row.number not in numbers])
