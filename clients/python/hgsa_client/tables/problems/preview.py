"""The first rows of each table, and what each column is taken for, for a user to correct."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Sheet, Unreadable
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.headers.guessing import UnknownColumnsError, name_for_flag
from hgsa_client.tables.layouts.finding import routing_sheet
from hgsa_client.tables.layouts.grids import OWN_FIELDS
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.reading import open_book
from hgsa_client.tables.problems.steps.missing import settle_missing
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.shop.changeovers import as_pairs
from hgsa_client.tables.vocabulary import FURTHER_TABLES, ROUTING, Vocabulary

_ROWS = 4
_MOST_COLUMNS = 100
_LONGEST_CELL = 80


class Preview(NamedTuple):
    title: str
    prefix: str  # of its fields in --column
    fields: list[str]
    columns: list[dict[str, str | bool]]
    rows: list[list[str]]
    guess: dict[str, str]  # the --column flags that it needs, as best they can be guessed


def previews(data: bytes, name: str, options: TableOptions) -> list[Preview]:
    book = open_book(data, name, options)
    return [_preview(sheet, vocabulary, options) for sheet, vocabulary in _sheets(book)]


def _sheets(book: Book) -> Iterator[tuple[Sheet, Vocabulary]]:
    yield routing_sheet(book), ROUTING
    for vocabulary in FURTHER_TABLES:
        for sheet in book.sheets_for(vocabulary)[0]:
            if vocabulary.kind != "changeovers" or not as_pairs(sheet):
                yield sheet, vocabulary


def _preview(sheet: Sheet, vocabulary: Vocabulary, options: TableOptions) -> Preview:
    finder = HeaderFinder(vocabulary, options.columns)
    finder = finder.for_rearranged(sheet) if sheet.rearranged else finder
    header = finder.with_evidence(sheet, finder.best(sheet))
    taken = {field: columns[0] for field, columns in header.candidates.items()}
    guess: dict[str, str] = {}
    with suppress(InputError):  # a solve says what is wrong
        try:
            table = Table(sheet, finder, Inquiry(options))
            taken = table.columns
            if vocabulary is ROUTING:
                settle_missing(table)
        except UnknownColumnsError as error:
            guess = dict(error.likely)
    rows = sheet.rows[sheet.rows.index(header.row) + 1 :][:_ROWS]
    places = sorted({at for row in (header.row, *rows) for at in row.cells})[:_MOST_COLUMNS]
    guessed = {name: field.removeprefix(vocabulary.prefix) for field, name in guess.items()}
    fields = {at: field for field, at in taken.items() if vocabulary.prefix + field not in guess}
    columns: list[dict[str, str | bool]] = [
        {
            "name": header.row.cells.get(at, "")[:_LONGEST_CELL],
            "key": (key := name_for_flag(header.row, at)),
            "field": guessed.get(key, fields.get(at, "")),
            "fixed": sheet.rearranged and fields.get(at) in OWN_FIELDS,
        }
        for at in places
    ]
    cells = [[_shown(row.cells.get(at, "")) for at in places] for row in rows]
    title = f"{vocabulary.kind.capitalize()}: {sheet.place}"
    return Preview(title, vocabulary.prefix, vocabulary.fields, columns, cells, guess)


def _shown(text: str) -> str:
    return "?" if isinstance(text, Unreadable) else text[:_LONGEST_CELL]
