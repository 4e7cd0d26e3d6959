"""Tells what a sheet holds, from its name and its headers."""

import re

from hgsa_client.tables.cells.grid import Sheet
from hgsa_client.tables.headers.evidence import SAMPLED_ROWS, has_weekdays
from hgsa_client.tables.headers.finding import Header, HeaderFinder
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.vocabulary import (
    CHANGEOVERS,
    DOWNTIME,
    HOLIDAYS,
    MACHINES,
    ORDERS,
    PROGRESS,
    RESULT,
    ROUTING,
    SHEETS,
    SHIFTS,
    Vocabulary,
    name_key,
    read_words,
    says,
)

_CERTAIN_DOWNTIME = re.compile(r"downtime|stillstand|停机")
_UNNAMED = re.compile(r"^(?:sheet|tabelle|feuil|hoja|foglio|blad|лист)\d*$")
_LIKELY_DOWNTIME = re.compile(
    r"down|maint|break|outage|unavail|holiday|closed|wartung|ausfall|pause"
)
_CLOCK = re.compile(r"\d\d?:\d\d")
_DAY = re.compile(r".*\d{4}|\d+[-./]\w+")
_BOOKED = ("actual_start", "actual_end", "status", "good_pieces", "remaining", "remaining_pieces")
_OF_A_MACHINE = ("capacity", "calendar", "efficiency", "initial_family")
# By the concept in a sheet's name, or in one of its headers.
_FIRST_COLUMNS = {"person": "people", "tool": "tools", "link": "links", "parent": "links"}
_NAMED = {"shift": "shifts", "calendar": "shifts", "holiday": "holidays", "setup": "changeovers"}
_NAMED |= {"progress": "progress", "down": "downtime", **_FIRST_COLUMNS}


def kind_by_name(sheet: Sheet) -> str | None:
    """Each machine may have a sheet of its own for changeovers: "Changeovers Booth"."""
    name = sheet.name or ""
    meaning = SHEETS.meaning(name)
    if meaning is None and (first := SHEETS.meaning(name.partition(" ")[0])):
        return first.field if first.field == "changeovers" else None
    return meaning and meaning.field


def _lists_weekly_hours(sheet: Sheet) -> bool:
    rows = (row.cells.values() for row in sheet.rows[:SAMPLED_ROWS])
    return any(
        any(says(text[:3], "monday") or says(text, "monday") for text in cells)
        and any(map(_CLOCK.match, cells))
        for cells in rows
    )


def _lists_dates(sheet: Sheet, header: Header) -> bool:
    if "date" not in header.candidates or len(header.row.cells) > 2:
        return False
    below = [row for row in sheet.rows[:SAMPLED_ROWS] if row.number > header.row.number]
    return all(_DAY.match(row.cells.get(header.candidates["date"][0], "")) for row in below[:1])


class SheetKinds:
    def __init__(self, options: TableOptions) -> None:
        self._columns = options.columns
        self._told = {name.strip().casefold(): it for name, it in options.sheet_kinds.items()}
        self._known: dict[Sheet, str | None] = {}

    def told(self, sheet: Sheet) -> str | None:
        return self._told.get((sheet.name or "").strip().casefold())

    def of(self, sheet: Sheet) -> str | None:
        """None unless that is beyond doubt."""
        if sheet not in self._known:
            self._known[sheet] = self.told(sheet) or self._find(sheet)
        return self._known[sheet]

    def possible(self, sheet: Sheet) -> list[str]:
        """What a sheet may hold that would change the plan, the likeliest first."""
        if self.of(sheet) == "routing" and self._fits(sheet, ROUTING, RESULT):
            return []
        words = read_words(sheet.name or "").concepts
        header = HeaderFinder(MACHINES, {}).best(sheet).row.cells.values()
        dated = HeaderFinder(HOLIDAYS, {}).best(sheet)
        hours = self._fits(sheet, SHIFTS) and not self._has_any(sheet, ORDERS, "product", "item")
        by_headers = {
            "shifts": hours or has_weekdays(header) or _lists_weekly_hours(sheet),
            "downtime": hours and self._fits(sheet, DOWNTIME),
            "changeovers": self._fits(sheet, CHANGEOVERS)
            and self._has(sheet, CHANGEOVERS, "from", "to"),
            "progress": self._fits(sheet, PROGRESS) and self._has_any(sheet, PROGRESS, *_BOOKED),
            "orders": self._fits(sheet, ORDERS)
            and ("due" in words or self._has_any(sheet, ORDERS, "due", "release")),
            "machines": self._has(sheet, MACHINES, "machine")
            and ("capacity" in words or self._has_any(sheet, MACHINES, *_OF_A_MACHINE)),
            "holidays": _lists_dates(sheet, dated) and not self._fits(sheet, ORDERS),
        }
        kinds = [kind for kind, fits in by_headers.items() if fits]
        if words.isdisjoint({"harmless", "party"}):
            kinds += [kind for concept, kind in _NAMED.items() if concept in words]
            kinds += ["downtime"] * bool(_LIKELY_DOWNTIME.match(name_key(sheet.name or "")))
        first = read_words(next(iter(header)))
        if len(header) > 1 and not first.unknown:
            kinds += [kind for concept, kind in _FIRST_COLUMNS.items() if concept in first.concepts]
        named = self.of(sheet)
        is_plain = named in (None, "routing", "calendar", "settings")
        return list(dict.fromkeys(kinds if is_plain or named is None else [named]))

    def _find(self, sheet: Sheet) -> str | None:
        name, kind = name_key(sheet.name or ""), kind_by_name(sheet)
        if kind not in ("progress", "orders", "links") and self._fits(sheet, ROUTING, RESULT):
            return "routing"
        if _CERTAIN_DOWNTIME.search(name):
            return "downtime"
        is_unnamed = bool(_UNNAMED.search(name))
        # Dates alone under a name such as "Sheet2" could be anything.
        needed = ["machine", "start"] if is_unnamed else ["machine"]
        has_stops = self._fits(sheet, DOWNTIME) and self._has(sheet, DOWNTIME, *needed)
        if has_stops and (is_unnamed or _LIKELY_DOWNTIME.search(name)):
            return "downtime"
        may_be_shifts = kind == "calendar" or (kind is None and is_unnamed)
        if may_be_shifts and self._has(sheet, SHIFTS, "days", "start", "end"):
            return "shifts"
        if kind == "people" and self._has(sheet, DOWNTIME, "start", "end"):
            return None  # their shifts, or their absences
        if kind is None and self._has(sheet, ORDERS, "product", "item", "quantity"):
            return "orders"
        return kind

    def _fits(self, sheet: Sheet, *kinds: Vocabulary) -> bool:
        return any(HeaderFinder(kind, self._columns).fits(sheet) for kind in kinds)

    def _fields(self, sheet: Sheet, kind: Vocabulary) -> set[str]:
        return set(HeaderFinder(kind, self._columns).best(sheet).candidates)

    def _has(self, sheet: Sheet, kind: Vocabulary, *fields: str) -> bool:
        return self._fields(sheet, kind).issuperset(fields)

    def _has_any(self, sheet: Sheet, kind: Vocabulary, *fields: str) -> bool:
        return not self._fields(sheet, kind).isdisjoint(fields)
