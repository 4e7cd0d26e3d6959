"""Finds the unit of a table's bare numbers."""

import re

from hgsa_client.errors.questions import Answer, answer, example
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.vocabulary import WAIT_FIELDS, WORK_FIELDS, name_key, read_words, unit_in
from hgsa_client.ticks.units import TICKS, parse_unit, unit_named

MINUTES_AND_SECONDS_HEADER = re.compile(r"mm?:ss?|min:sec", re.IGNORECASE)

_HOURS_AND_MINUTES_HEADER = re.compile(r"\[?hh?\]?:mm?(?::ss?)?", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"(?:\bin |\bunits?: ?|[(\[])([^\W\d_]+)", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"[\d.,]*[1-9][\d.,]*")
_PARTS = (*WORK_FIELDS[:3], "setup", "teardown")
_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days", "ms": "milliseconds"}


def column_unit(table: Table, field: str) -> str | None:
    """The unit that a column's header states, if it states one."""
    key, options = name_key(table.name(field)), table.options
    if told := [unit for header, unit in options.units.items() if name_key(header) == key]:
        return told[-1]
    if len(table.name(field)) == 1 and field != "duration":
        return None  # d is the literature's due time, not days
    qualifier = table.qualifier(field)
    if _HOURS_AND_MINUTES_HEADER.fullmatch(qualifier):
        return "h"
    if MINUTES_AND_SECONDS_HEADER.fullmatch(qualifier):
        return "min"
    words = read_words(table.name(field))
    unit = unit_named(qualifier) or unit_in(qualifier) or words.unit
    if field not in WORK_FIELDS or unit or options.unit or table.export:
        return unit
    cause = f"{qualifier or table.name(field)!r} is not a known unit of time"
    remark = read_words(qualifier)
    if words.concepts & {"period", "shift"}:
        table.ask(table.header, field, f"{cause}. Write the times in minutes, hours or days")
    elif remark.unknown or (name_key(qualifier) and not remark.concepts):
        table.ask(table.header, field, cause, example("the unit of its numbers", "unit", "min"))
    return unit


def routing_unit(table: Table) -> str:
    """That of the duration's header, else --unit, else minutes."""
    asked = parse_unit(table.options.unit) if table.options.unit else None
    field = leading_time(table)
    stated = column_unit(table, field) if field != "rate" else None
    if stated and asked and stated != asked:
        table.inquiry.say(
            f"Durations are in {stated}, as their header says: --unit is output only."
        )
    _drop_unit_of_quantity(table)
    if not stated and not asked and "unit" not in table:
        _ask_about_title(table)
    return stated or asked or "min"


def leading_time(table: Table) -> str:
    return next(field for field in WORK_FIELDS if field in table)


def ask_about_bare_numbers(table: Table, default: str) -> None:
    """Beside times in hours, a column with no unit can be in hours too, or in minutes."""
    fields = [it for it in (*_PARTS, *WAIT_FIELDS, "remaining", "wait") if it in table]
    stated = {field: column_unit(table, field) for field in fields}
    others = {default, *(stated[it] or "min" for it in fields if it in _PARTS)}
    others |= _units_in_cells(table)
    if table.options.unit or default == TICKS or others == {"min"}:
        return
    for field in (it for it in fields if not stated[it] and _unit_column(table, it) is None):
        if any(map(_BARE_NUMBER.fullmatch, table.texts(field))):
            units = sorted({"min", *others} - {"ms", TICKS}, key=lambda unit: unit != default)
            cause = "the header has no unit, and other times are not in minutes"
            table.ask(table.header, field, cause, *(_in_unit(table, field, it) for it in units))


def _in_unit(table: Table, field: str, unit: str) -> Answer:
    return answer(f"its numbers are {_NAMES[unit]}", "units", f"{table.name(field)}={unit}")


def _unit_column(table: Table, field: str) -> str | None:
    if f"{field}_unit" in table:
        return f"{field}_unit"
    return "unit" if "unit" in table and field in _PARTS else None


def row_unit(table: Table, row: Row, field: str) -> str | None:
    """From a column of units, as ERP exports have beside each time."""
    column = _unit_column(table, field)
    if column is None or not (text := table.text(row, column)):
        return None
    stated = unit_in(table.name(field))
    if stated and column == "unit" and field != leading_time(table):
        return None
    unit = _unit_in_cell(text)
    if unit is None or stated not in (None, unit):
        cause = f"{text!r} cannot be the unit of {table.name(field)!r}"
        table.ask(row, column, cause)
    return unit


def _unit_in_cell(text: str) -> str | None:
    return unit_named(text) or ("h" if text.upper() == "HUR" else None)  # ISO's code for an hour


def _units_in_cells(table: Table) -> set[str]:
    words = {text.casefold() for text in set(table.texts("unit"))}
    return set(filter(None, map(_unit_in_cell, words - {"m"})))


def _drop_unit_of_quantity(table: Table) -> None:
    """A column called "Unit" may hold pieces and metres."""
    if "unit" not in table or _units_in_cells(table):
        return
    column = table.columns["unit"]
    words = set(table.cells(column)) - {""}
    table.drop("unit")
    is_count = words and all(word.isdecimal() for word in words)
    is_plural = "unit" in read_words(table.header_of(column)).plural
    if is_count and is_plural and table.is_open("quantity"):
        table.columns["quantity"] = column


def _ask_about_title(table: Table) -> None:
    for row in table.above:
        words = _UNIT_IN_TITLE.findall(" ".join(row.cells.values()))
        words.append(row.cells.get(table.columns[leading_time(table)], ""))
        for unit in (it for it in map(unit_named, words) if it in ("h", "s", "d")):
            table.ask(
                table.header,
                leading_time(table),
                f"the header has no unit, but row {row.number} has {cited(row.cells.values())}",
                *(answer(f"the numbers are {_NAMES[it]}", "unit", it) for it in (unit, "min")),
            )
