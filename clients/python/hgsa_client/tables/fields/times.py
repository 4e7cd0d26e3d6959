"""Reads a table's durations and moments as exact numbers of seconds."""

import re
from collections.abc import Iterator
from datetime import timedelta, tzinfo
from fractions import Fraction
from functools import lru_cache

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer, asking
from hgsa_client.tables.cells.grid import Number, Row
from hgsa_client.tables.fields.scale import LONGEST_CHOSEN_TICK
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.units import (
    MINUTES_AND_SECONDS_HEADER,
    ask_about_bare_numbers,
    column_unit,
    row_unit,
)
from hgsa_client.tables.vocabulary import TIME_FIELDS, WAIT_FIELDS, WORK_FIELDS, read_words, unit_in
from hgsa_client.tables.vocabulary.words import Words
from hgsa_client.ticks import Clock
from hgsa_client.ticks.amounts import HOURS_AND_MINUTES, MINUTES_AND_SECONDS, parse_amount, plain
from hgsa_client.ticks.dates import Written, date_order_shown, parse_written, parse_zone
from hgsa_client.ticks.numbers import NUMBER, decimal_marks, parse_number
from hgsa_client.ticks.units import TICKS, unit_named
from hgsa_shop.model.limits import HORIZON_LIMIT

_SERIAL_DATE = re.compile(r"[45]\d{4}(?:[.,]\d+)?")  # how spreadsheets count the days of 2009-2064
_COMPACT_DATE = re.compile(r"(20\d\d)([01]\d)([0-3]\d)")
_COUNTED = re.compile(
    rf"(?P<figure>{NUMBER})(?: ?(?:pcs?|pieces?|ea|units?|st|stk|stück|x|件|个)\.?)?", re.I
)
_FIRST_TERM = re.compile(rf"(?P<figure>{NUMBER})(?:$| ?(?P<unit>[^\W\d_]+))")
_TWO_PARTS = re.compile(r"(?P<first>\d+):\d\d(?P<seconds>:00)?")
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?:[-+][\d:]+)?(?![a-z])", re.IGNORECASE)
_ZONE_NAME = re.compile(r"[A-Z]{2,4}T|[A-Z]\w+/[A-Z]\w+")
_LENGTHS = (*WORK_FIELDS, *WAIT_FIELDS, "setup", "teardown", "remaining", "setup_part", "wait")
_FIGURES = (
    *("quantity", "base_quantity", "weight", "priority", "capacity", "efficiency"),
    *("pieces_per_cycle", "good_pieces", "scrap_pieces", "remaining_pieces"),
)
_FLOAT_NOISE = Fraction(1, 10**6)  # seconds: a third of an hour is saved as 0.333333333333333


def without_noise(seconds: Fraction) -> Fraction:
    if seconds.denominator < 1000:
        return seconds
    whole = round(seconds)
    return Fraction(whole) if whole and abs(seconds - whole) < _FLOAT_NOISE else seconds


@lru_cache(maxsize=2**14)
def _count(digits: str) -> Fraction:
    return Fraction(int(digits))


class TimeReader:
    """With bare ticks, of no stated length, it gives ticks in place of seconds."""

    def __init__(self, table: Table, clock: Clock) -> None:
        options = table.options
        self.table, self._colons = table, options.colons
        self.clock = clock  # its tick is the stated one, if any; its unit is the default
        self._units = {
            field: column_unit(table, field) or clock.unit
            for field in TIME_FIELDS
            if field in table
        }
        self.piece_field: str | None = None  # the column that turned out to be for one piece
        self._known: dict[tuple[str, str, str, bool], Fraction] = {}
        self._written: dict[str, Written | None] = {}
        texts = set(self._texts())
        self._decimal = self._decimal_mark(texts)
        orders = set(filter(None, map(date_order_shown, texts)))
        self._date_order = options.date_order or (orders.pop() if len(orders) == 1 else None)
        self._zones = {field: _zone_in_header(table, field) for field in self._units}

    def length(self, row: Row, field: str) -> Fraction:
        text = self.table.required(row, field)
        is_number = isinstance(text, Number)
        unit = row_unit(self.table, row, field) or self._units[field]
        key = (getattr(text, "amount", text), field, unit, is_number)
        if key not in self._known:
            with self.table.at(row, field):
                self._known[key] = self._parse(*key)
        return self._known[key]

    def days(self, row: Row, field: str) -> Fraction:
        """How much of a length is written in days."""
        text = self.table.required(row, field)
        match = _FIRST_TERM.match(plain(getattr(text, "amount", text)))
        unit = row_unit(self.table, row, field) or self._units[field]
        if not match or (unit_named(match["unit"]) if match["unit"] else unit) != "d":
            return Fraction(0)
        return parse_number(match["figure"], "." if isinstance(text, Number) else self._decimal)

    def says_working_days(self, field: str) -> bool:
        words = self._words(field)
        return words.unit == "d" and "work" in words.concepts

    def number(self, row: Row, field: str) -> Fraction:
        """A quantity, a weight or the like, with the table's decimal mark."""
        text = self.table.required(row, field)
        if text.isdecimal() and len(text) < 19:
            return _count(text)
        is_number = isinstance(text, Number)
        figure = plain(getattr(text, "amount", text))
        figure = figure.removesuffix("%").strip() if field == "efficiency" else figure
        with self.table.at(row, field):
            if not (match := _COUNTED.fullmatch(figure)):
                raise InputError(f"{text[:80]!r} is not a number from 0 up")
            number = parse_number(match["figure"], "." if is_number else self._decimal)
            if number >= 2**63:
                raise InputError(f"{text[:80]!r} is too large")
        return number

    def count(self, rows: list[Row], field: str) -> int | None:
        """The whole number that any of these rows gives, or the greatest of several."""

        def whole(row: Row, _: str) -> int:
            if (number := self.number(row, field)) < 1 or number.denominator != 1:
                raise self.table.fault(row, field, "this is not a whole number from 1 up")
            return int(number)

        counts = (self.table.value(row, field, whole) for row in rows)
        return max(filter(None, counts), default=None)

    def signed(self, row: Row, field: str) -> Fraction:
        """A length that may be negative."""
        text = self.table.required(row, field)
        amount = plain(getattr(text, "amount", text))
        if not amount.startswith("-"):
            return self.length(row, field)
        with self.table.at(row, field):
            return -self._parse(amount[1:], field, self._units[field], isinstance(text, Number))

    def amount(self, text: str, field: str) -> Fraction:
        """A length that is only a part of its cell."""
        return self._parse(text, field, self._units[field], False)

    def unit(self, field: str) -> str:
        return self._units[field]

    def written(self, row: Row, field: str) -> Written | None:
        """The cell as a date or a clock time, if it is one."""
        text = self.table.required(row, field)
        with self.table.at(row, field):
            if text[0].isdecimal() and len(text) > 4 and self._may_be_date(field):
                if _SERIAL_DATE.fullmatch(text):
                    raise InputError(
                        f"{text!r} may be a date that has lost its format. Write it as a date, "
                        "or put the unit of time in the header"
                    )
                if compact := _COMPACT_DATE.fullmatch(text):
                    text = "-".join(compact.groups())
            is_figure = isinstance(text, Number) or text.isdecimal()
            if not is_figure and text not in self._written:
                self._written[text] = parse_written(text, self._date_order)
        written = None if is_figure else self._written[text]
        if written and written.clock is not None and not written.offset and self._zones.get(field):
            written = written._replace(offset=self._zones[field])
        return written if written and self.clock.names_a_moment(written) else None

    def _may_be_date(self, field: str) -> bool:
        is_dated = self.clock.origin or "dat" in self.table.name(field).casefold()
        return bool(is_dated) and not self._words(field).unit

    def _words(self, field: str) -> Words:
        return read_words(f"{self.table.name(field)} ({self.table.qualifier(field)})")

    def moment(self, row: Row, field: str, written: Written | None = None) -> Fraction:
        """The time since the plan's start; negative for an earlier date."""
        written = written or self.written(row, field)
        if written is None:
            with self.clock.suggesting_a_date():
                return self.length(row, field)
        with self.table.at(row, field):
            return self.clock.seconds_until(written)

    def end_of_day(self, row: Row, field: str, written: Written) -> Fraction:
        return self.moment(row, field, written._replace(clock=timedelta(hours=24)))

    def _parse(self, text: str, field: str, unit: str, is_number: bool) -> Fraction:
        tick = self.clock.tick
        words = read_words(self.table.name(field))
        if field not in WORK_FIELDS and "period" in words.concepts and not words.unit:
            raise InputError("weeks and months are not a known unit of time")
        if unit == TICKS and tick is None and self.clock.unit != TICKS:
            raise InputError(f"this column is in ticks, but others are in {self.clock.unit}")
        if unit != TICKS and tick is None and self.clock.unit == TICKS:
            raise InputError(
                f"this column is in {unit}, but others are in ticks of no stated length"
            )
        text, colon = self._colon_form(text, field, unit)
        value = parse_amount(text, unit, tick, "." if is_number else self._decimal, colon)
        if value >= HORIZON_LIMIT * (tick or (1 if unit == TICKS else LONGEST_CHOSEN_TICK)):
            raise InputError(f"{text!r} is too large: times stay below 2^53 ticks")
        if tick is None and unit == TICKS:
            if value.denominator != 1:
                raise InputError(f"{text!r} is not a whole number of ticks")
        elif value % (tick or 1):
            return without_noise(value)
        return value

    def _texts(self) -> Iterator[str]:
        for field in (*self._units, *(field for field in _FIGURES if field in self.table)):
            texts = {it for it in self.table.texts(field) if not isinstance(it, Number)}
            yield from (plain(text) for text in texts if not text.isdecimal())

    def _decimal_mark(self, texts: set[str]) -> str | None:
        """One number such as 1,5 settles what 1,500 means in the same table."""
        if told := self.table.options.decimal:
            return "." if told == "point" else ","
        numbers = [
            number
            for text in texts
            if not re.search(r"[:/-]|\.\d\d?\.", text)  # dates and clock times prove nothing
            for number in re.findall(NUMBER, text)
        ]
        shown = {marks.pop() for marks in map(decimal_marks, numbers) if len(marks) == 1}
        if len(shown) == 1:
            return shown.pop()
        dotted = min((number for number in numbers if "." in number), default=None)
        if dotted and self.table.sheet.separator == "," and "," not in "".join(numbers):
            return "."  # where commas part the cells, they do not mark decimals
        return None

    def _colon_form(self, text: str, field: str, unit: str) -> tuple[str, str]:
        """The text to read, and whether 1:30 is an hour and a half or a minute and a half."""
        if ":" not in text:
            return text, HOURS_AND_MINUTES
        qualifier = self.table.qualifier(field)
        match = _TWO_PARTS.fullmatch(text)
        is_short = MINUTES_AND_SECONDS_HEADER.fullmatch(qualifier)
        if ":" in qualifier and not (is_short and match and match["seconds"]):
            return text, MINUTES_AND_SECONDS if is_short else HOURS_AND_MINUTES
        if not match or field not in _LENGTHS or unit in ("h", "d") or not text.strip("0:"):
            return text, HOURS_AND_MINUTES
        is_piece = field in ("time_per_piece", self.piece_field) or bool(is_short)
        # A spreadsheet makes 1:30:00 of the 1:30 that was typed.
        if match["seconds"] and not (is_piece and self.table.sheet.separator is None):
            return text, HOURS_AND_MINUTES
        shown = text.removesuffix(match["seconds"] or "")
        is_stated = unit == "s" or unit_in(self.table.name(field)) or qualifier
        if self._colons is None and (is_piece or is_stated or int(match["first"]) >= 24):
            raise asking(
                f"{shown!r} can be hours and minutes, or minutes and seconds",
                answer("such times are minutes and seconds", "colons", MINUTES_AND_SECONDS),
                answer("they are hours and minutes", "colons", HOURS_AND_MINUTES),
            )
        return shown, self._colons or HOURS_AND_MINUTES


def header_zone(table: Table, field: str) -> str | None:
    """As in "Release (UTC)"."""
    found = _ZONE.search(table.name(field)) or _ZONE_NAME.fullmatch(table.qualifier(field))
    return found[0] if found and field not in _LENGTHS else None


def _zone_in_header(table: Table, field: str) -> tzinfo | None:
    with table.inquiry.going_on(), table.at(table.header, field):
        return parse_zone(name) if (name := header_zone(table, field)) else None
    return None


def times_of(table: Table, clock: Clock) -> TimeReader:
    """For a table of a problem."""
    ask_about_bare_numbers(table, clock.unit)
    return TimeReader(table, clock)
