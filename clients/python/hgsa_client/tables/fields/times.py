"""Reads a table's durations and moments as exact numbers of seconds."""

import re
from collections.abc import Iterator
from datetime import timedelta
from fractions import Fraction
from functools import lru_cache

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Number, Row
from hgsa_client.tables.fields.scale import LONGEST_CHOSEN_TICK
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.units import MINUTES_AND_SECONDS_HEADER, column_unit
from hgsa_client.tables.fields.vocabulary import TIME_FIELDS, WORK_FIELDS, read_words
from hgsa_client.tables.options import TableOptions
from hgsa_client.ticks import Clock
from hgsa_client.ticks.amounts import HOURS_AND_MINUTES, MINUTES_AND_SECONDS, parse_amount, plain
from hgsa_client.ticks.dates import Written, date_order_shown, parse_written
from hgsa_client.ticks.numbers import NUMBER, decimal_marks, parse_number
from hgsa_client.ticks.units import TICKS

_SERIAL_DATE = re.compile(r"[45]\d{4}(?:[.,]\d+)?")  # how spreadsheets count the days of 2009-2064
_COMPACT_DATE = re.compile(r"(20\d\d)([01]\d)([0-3]\d)")
_COUNTED = re.compile(
    rf"(?P<figure>{NUMBER})(?: ?(?:pcs?|pieces?|ea|units?|st|stk|stück|x|件|个)\.?)?", re.I
)
_FIGURES = ("quantity", "base_quantity", "weight", "priority", "capacity")
_HORIZON = 2**53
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

    def __init__(self, table: Table, clock: Clock, options: TableOptions) -> None:
        self.table = table
        self.clock = clock  # its tick is the stated one, if any; its unit is the default
        self._units = {
            field: column_unit(table, field, options) or clock.unit
            for field in TIME_FIELDS
            if field in table
        }
        self._known: dict[tuple[str, str, str, bool], Fraction] = {}
        self._written: dict[str, Written | None] = {}
        texts = set(self._texts())
        self._decimal = self._decimal_mark(texts, options)
        orders = set(filter(None, map(date_order_shown, texts)))
        self._date_order = options.date_order or (orders.pop() if len(orders) == 1 else None)
        self._note_colons()

    def length(self, row: Row, field: str, unit: str | None = None) -> Fraction:
        text = self.table.required(row, field)
        is_number = isinstance(text, Number)
        key = (getattr(text, "amount", text), field, unit or self._units[field], is_number)
        if key not in self._known:
            with self.table.at(row, field):
                self._known[key] = self._parse(*key)
        return self._known[key]

    def number(self, row: Row, field: str) -> Fraction:
        """A quantity, a weight or the like, with the table's decimal mark."""
        text = self.table.required(row, field)
        if text.isdecimal() and len(text) < 19:
            return _count(text)
        is_number = isinstance(text, Number)
        with self.table.at(row, field):
            if not (match := _COUNTED.fullmatch(plain(getattr(text, "amount", text)))):
                raise InputError(f"{text[:80]!r} is not a number from 0 up")
            number = parse_number(match["figure"], "." if is_number else self._decimal)
            if number >= 2**63:
                raise InputError(f"{text[:80]!r} is too large")
        return number

    def signed(self, row: Row, field: str) -> Fraction:
        """A length that may be negative."""
        text = self.table.required(row, field)
        amount = plain(getattr(text, "amount", text))
        if not amount.startswith("-"):
            return self.length(row, field)
        with self.table.at(row, field):
            return -self._parse(amount[1:], field, self._units[field], isinstance(text, Number))

    def amount(self, text: str, field: str, unit: str | None = None) -> Fraction:
        """A length that is only a part of its cell."""
        return self._parse(text, field, unit or self._units[field], False)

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
        return written if written and self.clock.names_a_moment(written) else None

    def _may_be_date(self, field: str) -> bool:
        name = self.table.name(field)
        has_unit = read_words(f"{name} ({self.table.qualifier(field)})").unit
        return bool(self.clock.origin or "dat" in name.casefold()) and not has_unit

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
        short = MINUTES_AND_SECONDS_HEADER.fullmatch(self.table.qualifier(field))
        colon = MINUTES_AND_SECONDS if short else HOURS_AND_MINUTES
        value = parse_amount(text, unit, tick, "." if is_number else self._decimal, colon)
        if value >= _HORIZON * (tick or (1 if unit == TICKS else LONGEST_CHOSEN_TICK)):
            raise InputError(f"{text!r} is too large: times stay below 2^53 ticks")
        if tick is None and unit == TICKS:
            if value.denominator != 1:
                raise InputError(f"{text!r} is not a whole number of ticks")
        elif value % (tick or 1):
            return without_noise(value)
        return value

    def _texts(self) -> Iterator[str]:
        for field in (*self._units, *(field for field in _FIGURES if field in self.table)):
            column = self.table.columns[field]
            texts = {it for it in self.table.cells(column) if not isinstance(it, Number)}
            yield from (plain(text) for text in texts if not text.isdecimal())

    def _decimal_mark(self, texts: set[str], options: TableOptions) -> str | None:
        """One number such as 1,5 settles what 1,500 means in the same table."""
        if options.decimal:
            return "." if options.decimal == "point" else ","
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
            self.table.notes.append(
                f"The point in {dotted} was read as a decimal point. "
                "If it marks thousands, pass --decimal comma."
            )
            return "."
        return None

    def _note_colons(self) -> None:
        if self._units.get("duration") not in ("min", "s"):
            return
        qualifier, column = self.table.qualifier("duration"), self.table.columns["duration"]
        if ":" in qualifier:
            return
        # Unless the header has a unit, only what is too much for a clock is in doubt.
        hours = r"\d+" if qualifier or self.clock.unit == "s" else r"2[4-9]|[3-9]\d|\d{3,}"
        for row in self.table.rows:
            if ":" in (text := row.cells.get(column, "")) and re.fullmatch(
                rf"({hours}):\d\d", text
            ):
                self.table.notes.append(
                    f"{text} in row {row.number} was read as hours and minutes. For minutes and "
                    "seconds, end the column's header with (mm:ss)."
                )
                return
