"""Finds the unit of a table's bare numbers."""

import re

from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.vocabulary import WORK_FIELDS, read_words, unit_in
from hgsa_client.tables.options import TableOptions
from hgsa_client.ticks.units import parse_unit, unit_named

MINUTES_AND_SECONDS_HEADER = re.compile(r"mm?:ss?|min:sec", re.IGNORECASE)
_HOURS_AND_MINUTES_HEADER = re.compile(r"\[?hh?\]?:mm?(?::ss?)?", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"(?:\bin |\bunits?: ?|[(\[])([^\W\d_]+)", re.IGNORECASE)


def column_unit(table: Table, field: str, options: TableOptions) -> str | None:
    """The unit that a column's header states, if it states one."""
    if len(table.name(field)) == 1 and field != "duration":
        return None  # d is the literature's due time, not days
    qualifier = table.qualifier(field)
    if _HOURS_AND_MINUTES_HEADER.fullmatch(qualifier):
        return "h"
    if MINUTES_AND_SECONDS_HEADER.fullmatch(qualifier):
        return "min"
    words = read_words(table.name(field))
    unit = unit_named(qualifier) or unit_in(qualifier) or words.unit
    is_odd = read_words(qualifier).unknown or words.concepts & {"period", "shift"}
    if field in WORK_FIELDS and unit is None and is_odd and options.unit is None:
        raise table.fault(
            table.header,
            field,
            f"{qualifier or table.name(field)!r} is not a known unit of time. "
            "Say what the numbers are with --unit",
        )
    return unit


def routing_unit(table: Table, options: TableOptions) -> str:
    """That of the duration's header, else --unit, else minutes."""
    asked = parse_unit(options.unit) if options.unit else None
    field = leading_time(table)
    stated = column_unit(table, field, options) if field != "rate" else None
    if stated and asked and stated != asked:
        table.notes.append(
            f"Durations were read in {stated}, as their header {table.name(field)!r} says; "
            f"--unit {asked} applies to the output only."
        )
    for column in ("unit", "setup_unit"):
        _drop_unit_of_quantity(table, column)
    if not stated and not asked and "unit" not in table:
        _refuse_unit_in_title(table)
    return stated or asked or "min"


def leading_time(table: Table) -> str:
    return next(field for field in WORK_FIELDS if field in table)


def row_unit(table: Table, row: Row, field: str) -> str | None:
    """From a column of units, as ERP exports have beside each time."""
    column = "setup_unit" if field == "setup" and "setup_unit" in table else "unit"
    if column not in table or not (text := table.text(row, column)):
        return None
    stated = unit_in(table.name(field))
    if stated and column == "unit" and field != leading_time(table):
        return None
    unit = _unit_in_cell(text)
    if unit is None or stated not in (None, unit):
        raise table.fault(
            row,
            column,
            f"{text!r} cannot be the unit of {table.name(field)!r}. "
            f"If this column is about something else, pass --column {column}=",
        )
    return unit


def _unit_in_cell(text: str) -> str | None:
    return unit_named(text) or ("h" if text.upper() == "HUR" else None)  # ISO's code for an hour


def _drop_unit_of_quantity(table: Table, field: str) -> None:
    """A column called "Unit" may hold pieces and metres."""
    if field in table:
        words = {text.casefold() for text in table.cells(table.columns[field])}
        if any(map(_unit_in_cell, words - {"m"})):
            table.notes.append(f"Each duration's unit comes from the column {table.name(field)!r}.")
        else:
            column = table.columns.pop(field)
            is_count = words - {""} and all(word.isdecimal() for word in words - {""})
            if is_count and "unit" in read_words(table.header_of(column)).plural:
                table.columns.update(
                    {} if "quantity" in {*table.columns, *table.chosen} else {"quantity": column}
                )


def _refuse_unit_in_title(table: Table) -> None:
    for row in table.above:
        words = _UNIT_IN_TITLE.findall(" ".join(row.cells.values()))
        words.append(row.cells.get(table.columns[leading_time(table)], ""))
        for unit in map(unit_named, words):
            if unit in ("h", "s", "d"):
                raise table.fault(
                    table.header,
                    leading_time(table),
                    f"the header has no unit, but row {row.number} has "
                    f"{listed(row.cells.values())}. Say which is meant with --unit {unit} or "
                    "--unit min",
                )
