"""Knows the tables that `hgsa convert` writes. They state a problem exactly."""

import re

from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.sheets.own import is_shop_table
from hgsa_client.tables.vocabulary import FURTHER_TABLES

_TIME = r" \((?:ticks|s|min|h|d)\)"
_OF_EVERY_RELEASE = (
    rf"zero wait (?:group|position)|(?:release|fixed start|plan earliest start){_TIME}"
    "|problem name|time origin|tick length|similar ids"
)
_SINCE_LISTS = (
    rf"(?:due|(?:max )?wait before|actual start|actual end|remaining){_TIME}|weight|family"
    "|may pause|wait from|actual machine|capacity|calendar|initial family|time zone|objective"
    rf"|machine lists|needs|(?:step release|setup part){_TIME}|actual resources"
    rf"|transfer batches|size|runs loads|item label|quantity label|just in time{_TIME}"
)
_BEGINNING = rf"product,operation,machine,duration{_TIME},predecessors"
_ROUTING = rf"{_BEGINNING}(?:,(?:{_OF_EVERY_RELEASE}|{_SINCE_LISTS}))*"


def is_converted(book: Book, routing: Table) -> bool:
    """The routing, and every table beside it."""
    header = ",".join(routing.sheet.rows[0].cells.values())
    if routing.sheet.rearranged or not re.fullmatch(_ROUTING, header):
        return False
    further = ((sheet, it.kind) for it in FURTHER_TABLES for sheet in book.sheets_for(it)[0])
    return all(is_shop_table(*each) for each in further)


def lists_no_machines(table: Table) -> bool:
    """Whether format 0.1 may have written it, in which a cell is one machine, whatever it holds."""
    pattern = rf"{_BEGINNING}(?:,(?:{_OF_EVERY_RELEASE}))*"
    is_full = all(row.cells.keys() >= {0, 1, 2, 3} for row in table.rows)
    return is_full and bool(re.fullmatch(pattern, ",".join(table.header.cells.values())))
