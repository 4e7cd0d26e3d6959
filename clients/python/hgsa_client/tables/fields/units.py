"""Finds the unit of a table's bare numbers."""

import re

from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.options import TableOptions
from hgsa_client.ticks.units import parse_unit, unit_named

MINUTES_AND_SECONDS_HEADER = re.compile(r"mm?:ss?|min:sec", re.IGNORECASE)
_HOURS_AND_MINUTES_HEADER = re.compile(r"\[?hh?\]?:mm?(?::ss?)?", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"(?:\bin |\bunits?: ?|[(\[])([^\W\d_]+)", re.IGNORECASE)


def column_unit(table: Table, field: str, options: TableOptions) -> str | None:
    """The unit that a column's header states, if it states one."""
    qualifier = table.qualifier(field)
    if _HOURS_AND_MINUTES_HEADER.fullmatch(qualifier):
        return "h"
    if MINUTES_AND_SECONDS_HEADER.fullmatch(qualifier):
        return "min"
    unit = unit_named(qualifier)
    if field == "duration" and unit is None and qualifier.strip("-") and options.unit is None:
        raise table.fault(
            table.header,
            field,
            f"{qualifier!r} is not a known unit of time. Say what the numbers are with --unit",
        )
    return unit


def routing_unit(table: Table, options: TableOptions) -> str:
    """That of the duration's header, else --unit, else minutes."""
    asked = parse_unit(options.unit) if options.unit else None
    stated = column_unit(table, "duration", options)
    if stated and asked and stated != asked:
        table.notes.append(
            f"Durations were read in {stated}, as their header {table.name('duration')!r} says; "
            f"--unit {asked} applies to the output only."
        )
    _drop_unit_of_quantity(table)
    if not stated and not asked and "unit" not in table:
        _refuse_unit_in_title(table)
    return stated or asked or "min"


def row_unit(table: Table, row: Row) -> str | None:
    """From a column of units, as ERP exports have beside each time."""
    if not (text := table.text(row, "unit")):
        return None
    unit = unit_named(text)
    if unit is None or unit_named(table.qualifier("duration")) not in (None, unit):
        raise table.fault(
            row,
            "unit",
            f"{text!r} cannot be the unit of {table.name('duration')!r}. "
            "If this column is about something else, pass --column unit=",
        )
    return unit


def _drop_unit_of_quantity(table: Table) -> None:
    """A column called "Unit" may hold pieces and metres."""
    if "unit" in table:
        words = {row.cells.get(table.columns["unit"], "").casefold() for row in table.rows}
        if any(map(unit_named, words - {"m"})):
            table.notes.append(
                f"Each duration's unit comes from the column {table.name('unit')!r}."
            )
        else:
            del table.columns["unit"]


def _refuse_unit_in_title(table: Table) -> None:
    for row in table.above:
        words = _UNIT_IN_TITLE.findall(" ".join(row.cells.values()))
        words.append(row.cells.get(table.columns["duration"], ""))
        for unit in map(unit_named, words):
            if unit in ("h", "s", "d"):
                raise table.fault(
                    table.header,
                    "duration",
                    f"the header has no unit, but row {row.number} has "
                    f"{listed(row.cells.values())}. Say which is meant with --unit {unit} or "
                    "--unit min",
                )
