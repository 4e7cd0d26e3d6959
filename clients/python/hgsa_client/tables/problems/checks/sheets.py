"""Asks about the sheets that were not read, if they seem to matter."""

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.options import FILES, files_of
from hgsa_client.tables.sheets.book import Book, skipping


def ask_about_sheets(book: Book) -> None:
    options = book.options
    # A file, or a visible sheet, takes the place of a hidden one.
    given = {kind for kind in FILES if kind != "downtime" and files_of(options, kind)}
    read = {table.vocabulary.kind for table in book.read}
    for sheet in book.unused():
        name, kinds = sheet.name or "", book.kinds.possible(sheet)
        is_rival = options.sheet and book.kinds.of(sheet) == "routing" and not sheet.hidden
        if is_rival or ("downtime" in kinds and options.downtime_sheet is not None):
            book.inquiry.leave_out("sheet", name)
        elif (
            not kinds
            or (len(sheet.rows) < 2 and not _has_figures(sheet.rows[0]))
            or kinds[0] in (given | read if sheet.hidden else given)
        ):
            book.inquiry.pass_over("sheet", name)
        else:
            ways = [
                answer(f"it has {it}", "sheet_kinds", f"{name}={it}") for it in kinds if it in FILES
            ]
            cause = "is hidden, and may hold" if sheet.hidden else "may hold"
            book.inquiry.ask(f"{sheet.place} {cause} {' or '.join(kinds)}", *ways, skipping(sheet))


def _has_figures(row: Row) -> bool:
    """Unlike a header with nothing below it."""
    return any(text[0].isdecimal() for text in row.cells.values())
