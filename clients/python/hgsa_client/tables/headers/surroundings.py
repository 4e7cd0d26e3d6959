"""Separates a table's data from its titles, units, rulers, page headers, totals and remarks."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable
from hgsa_client.tables.headers.finding import Header
from hgsa_client.ticks.units import unit_named

_TOTAL = re.compile(
    r"\b(?:(?:sub-?)?totals?|totale|sum|(?:zwischen|gesamt)?summe|gesamt|(?:gesamt)?ergebnis)\b"
    r"|合计|总计|小计|合計|итого",
    re.IGNORECASE,
)
_RULER = re.compile(r":?[-=_+]{2,}:?|```\w*")


class SortedRows(NamedTuple):
    above: list[Row]
    units: dict[int, str]  # by column, from a row right below the header
    data: list[Row]
    skipped: list[Row]  # those that the user should be told of


def sort_rows(sheet: Sheet, header: Header) -> SortedRows:
    at = sheet.rows.index(header.row)
    above, below = sheet.rows[:at], sheet.rows[at + 1 :]
    if sheet.rearranged:
        return SortedRows(above, {}, below, [])
    columns = {field: set(columns) for field, columns in header.candidates.items()}
    used = set().union(*columns.values())
    machine = columns.get("machine", set())
    names = (
        columns.get("operation", set()) | columns.get("number", set())
        or machine
        or columns.get("product", used)
    )
    units: dict[int, str] = {}
    if (
        below
        and not _is_named(below[0], columns)
        and _holds_units(below[0], header.row, machine or names)
    ):
        cells = below.pop(0).cells.items()
        units = {at: text.strip("()[] ") for at, text in cells if text != header.row.cells.get(at)}
    titles = [row.cells for row in above]
    data, skipped = [], []
    footer = _first_footer_row(header.row, below) if len(header.row.cells) > 1 else math.inf
    for row in below:
        filled = row.cells.keys()
        if _repeats(row, header.row, used) or all(map(_RULER.fullmatch, row.cells.values())):
            continue
        if (
            row.number >= footer
            or filled.isdisjoint(used)
            or row.cells in titles
            or (len(filled) == 1 and row.cells.get(0, "").startswith("# "))
            or _is_total(row, names, machine, is_last=row is below[-1])
        ):
            skipped.append(row)
        else:
            data.append(row)
    return SortedRows(above, units, data, skipped)


def is_total_label(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text.rstrip(": ")))


def _first_footer_row(header: Row, below: list[Row]) -> float:
    """A footer is lone cells in the first column, after an empty row, down to the end."""
    first = math.inf
    for before, row in reversed(list(pairwise([header, *below]))):
        if row.cells.keys() != {min(header.cells)} or row.cells[min(header.cells)][0].isdigit():
            break
        if row.number > before.number + 1:
            first = row.number
    return first


def _is_named(row: Row, columns: dict[str, set[int]]) -> bool:
    """A calendar or a shift that is called "Day" is no unit."""
    return any(at in row.cells for field in ("calendar", "shift") for at in columns.get(field, ()))


def _holds_units(row: Row, header: Row, machine: set[int]) -> bool:
    own = {at: text for at, text in row.cells.items() if text != header.cells.get(at)}
    if any(letter.isdigit() for text in own.values() for letter in text):
        return False
    bracketed = bool(own) and all(text[0] in "([" or text == "-" for text in own.values())
    names_unit = any(
        unit_named(text.strip("()[]")) for at, text in own.items() if at not in machine
    )
    return bracketed or (names_unit and all(own.get(at, "-")[0] in "-([" for at in machine))


def _repeats(row: Row, header: Row, used: set[int]) -> bool:
    return all(
        row.cells.get(at, "").casefold() == header.cells.get(at, "").casefold() for at in used
    )


def _is_total(row: Row, names: set[int], machine: set[int], *, is_last: bool) -> bool:
    filled = row.cells.keys()
    has_name, has_machine = not filled.isdisjoint(names), not filled.isdisjoint(machine)
    if has_name and has_machine:
        return False
    # With no figure beside it, "Total Energies" is more likely the heading of a product.
    has_figure = any(
        text[0].isdigit() or isinstance(text, Unreadable) for text in row.cells.values()
    )
    is_loose = has_figure and (machine or not has_name)
    if any(map(_TOTAL.search if is_loose else _TOTAL.fullmatch, row.cells.values())):
        return True
    return is_last and not has_name and not has_machine and len(filled) == 1
