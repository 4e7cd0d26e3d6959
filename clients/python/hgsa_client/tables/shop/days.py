"""Reads the cells of a calendar: days of the week, dates, and hours such as 06:00-14:00."""

import re
from datetime import date, timedelta

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.vocabulary import says
from hgsa_client.ticks.amounts import plain
from hgsa_client.ticks.dates import parse_written

DAY = 24 * 60  # minutes
EVERY_DAY = (1, 2, 3, 4, 5, 6, 7)

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SETS = {"workdays": EVERY_DAY[:5], "weekend": EVERY_DAY[5:], "daily": EVERY_DAY}
_RANGE = re.compile(
    r" ?(?:[-\u2013\u2014~\uff5e至到]|\.\.| (?:to|through|thru|bis|à|a|al) ) ?", re.I
)
_AND = re.compile(r" ?(?:[,;|/+&、\n]| (?:and|und|et|y) ) ?", re.IGNORECASE)
_CLOCK = re.compile(r"(\d\d?)(?:[:.h]?([0-5]\d)(?::00)?)? ?(?:h|uhr)?", re.IGNORECASE)
_MOST_DAYS = 3660


def weekday_named(text: str) -> int | None:
    return next((day for day, name in enumerate(_NAMES, 1) if says(text, name)), None)


def parse_weekdays(text: str) -> list[int]:
    """Such as "Mon-Fri", "Sat, Sun", "weekdays" or "1-5", where 1 is Monday."""
    days: set[int] = set()
    for part in filter(None, _AND.split(text[:200])):
        if named := next((them for name, them in _SETS.items() if says(part, name)), None):
            days.update(named)
            continue
        for run in _RANGE.sub("-", plain(part)).split():
            ends = [
                _weekday(end) for end in ("Mon-Fri" if run.upper() == "M-F" else run).split("-")
            ]
            if len(ends) > 2 or not all(ends):
                raise InputError(
                    f"{text[:80]!r} is not a list of days such as Mon-Fri, 'Sat, Sun' or 1-5 "
                    "(1 is Monday)"
                )
            days.update((ends[0] - 1 + n) % 7 + 1 for n in range((ends[-1] - ends[0]) % 7 + 1))
    return sorted(days)


def _weekday(text: str) -> int:
    return int(text) if text in map(str, EVERY_DAY) else weekday_named(text) or 0


def parse_clock(text: str) -> int:
    """Minutes since midnight."""
    if match := _CLOCK.fullmatch(plain(text)):
        minutes = 60.0 * int(match[1]) + int(match[2] or 0)
    else:
        written = parse_written(text)
        if written is None or written.clock is None or written.day or written.offset:
            raise InputError(f"{text[:80]!r} is not a clock time such as 06:00")
        minutes = written.clock / timedelta(minutes=1)
    if minutes > DAY or minutes % 1:
        raise InputError(f"{text[:80]!r} is not a whole minute from 00:00 to 24:00")
    return int(minutes)


def clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def parse_decimal_hours(text: str) -> int:
    """As `parse_clock`, but 12.5 is 12:30."""
    if not re.fullmatch(r"\d\d?[.,]\d+", text):
        return parse_clock(text)
    return parse_clock(clock_text(round(60 * float(text.replace(",", ".")))))


def parse_hours(text: str) -> list[tuple[int, int]]:
    """Such as "8:00-12:00, 13:00-17:00"."""
    spans = [_RANGE.split(part.strip()) for part in _AND.split(text) if part]
    if any(len(span) != 2 for span in spans):
        raise InputError(f"{text[:80]!r} is not a span of hours such as 06:00-14:00")
    return [(parse_clock(start), parse_clock(end)) for start, end in spans]


def read_date(times: TimeReader, row: Row, field: str) -> date:
    written = times.written(row, field)
    if written is None or written.day is None:
        raise times.table.fault(row, field, f"{times.table.text(row, field)[:80]!r} is not a date")
    return written.day


def days_from(first: date, last: date) -> list[date]:
    if not 0 <= (last - first).days <= _MOST_DAYS:
        raise InputError(f"the end is before the start, or over {_MOST_DAYS:,} days after it")
    return [first + timedelta(days) for days in range((last - first).days + 1)]
