"""Finds the routing of a file, in whichever layout it has."""

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Sheet
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.layouts.grids import Grid
from hgsa_client.tables.layouts.matrix import from_matrix
from hgsa_client.tables.layouts.steps_across import from_lists, from_pairs, from_two_sheets
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.sheets.trimming import trimmed
from hgsa_client.tables.vocabulary import ROUTING, WORK_FIELDS, read_words


def routing_sheet(book: Book) -> Sheet:
    """With a row for each operation."""
    options = book.options
    finder = HeaderFinder(ROUTING, options.columns)
    sheet = book.routing()
    book.use(sheet)
    sheet = trimmed(sheet, finder, book.inquiry)
    grid = Grid(sheet, finder)
    found = None
    if (
        grid.rows
        and not finder.fits(sheet)
        and not any(map(finder.chosen.get, (*WORK_FIELDS, "machine")))
    ):
        found = _on_two_sheets(book, finder) or from_pairs(grid, book.inquiry) or from_lists(grid)
        if not found and (options.matrix or not finder.has_symbols(sheet)):
            found = from_matrix(grid, finder, book.inquiry)
    elif grid.rows and grid.header is finder.best(sheet).row:
        found = from_lists(grid)
    if options.matrix and not found:
        raise InputError(
            f"--matrix is for a table with times across its rows, unlike {sheet.place}"
        )
    return found or sheet


def _on_two_sheets(book: Book, finder: HeaderFinder) -> Sheet | None:
    words = [(it, read_words(it.name or "")) for it in book.sheets if not it.hidden]
    timed = [it for it, name in words if name.concepts & {"time", "duration"} or name.unit]
    routes = [it for it, name in words if name.concepts & {"machine", "routing", "sequence"}]
    for times, machines in ((a, b) for a in timed for b in routes if a is not b):
        if from_two_sheets(Grid(times, finder), Grid(machines, finder)):
            book.use(times, machines)
            return from_two_sheets(
                *(Grid(trimmed(it, finder, book.inquiry), finder) for it in (times, machines))
            )
    return None
