"""Takes the breaks that have rows of their own out of shifts, and measures a working day."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from hgsa.v1.problem_pb2 import Calendar, Shift
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.shop.days import DAY, parse_clock
from hgsa_client.tables.shop.shifts import shift_on
from hgsa_client.tables.vocabulary import read_words
from hgsa_shop.model.time.intervals import outside

_LONGEST_BREAK = 120  # minutes
_Day = int | date


def is_break(table: Table, row: Row) -> bool:
    """By its name or its type. "Day, with a break" is a shift."""
    if "period" in table:
        return "break" in read_words(table.text(row, "period")).concepts
    others = row.cells.keys() - table.columns.values()
    texts = [table.text(row, "shift"), *(row.cells[at] for at in others)]
    return any(
        read_words(text).concepts & {"break", "pause"}
        and len(text.split()) <= 2
        and not any(map(str.isdigit, text.partition(" ")[0]))
        for text in texts
    )


def without_breaks(shifts: Iterable[Shift], breaks: list[Shift]) -> Iterator[Shift]:
    for shift in shifts:
        start, end = _span(shift)
        days_by_parts: dict[tuple[tuple[int, int], ...], list[_Day]] = {}
        for day in _days(shift) if breaks else ():
            parts = tuple(outside(sorted(_spans_around(day, breaks)), start, end))
            days_by_parts.setdefault(parts, []).append(day)
        if not breaks:
            yield shift
        for parts, days in days_by_parts.items():
            weekly = [day for day in days if isinstance(day, int)]
            for part in parts:
                yield shift_on(weekly or date.fromisoformat(shift.date), *part)


def is_within(short: list[Shift], shifts: Iterable[Shift]) -> bool:
    """Whether hours no longer than a break lie strictly inside one of these shifts."""
    if len(short) != 1 or _span(short[0])[1] - _span(short[0])[0] > _LONGEST_BREAK:
        return False
    return any(
        _span(shift)[0] < start and end < _span(shift)[1]
        for shift in shifts
        for day in _days(shift)
        for start, end in _spans_around(day, short)
    )


def overlap(first: Calendar, second: Calendar) -> bool:
    """Whether any of their weekly shifts run at one time."""

    def in_the_week(calendar: Calendar) -> list[tuple[int, int]]:
        spans = ((day, _span(shift)) for shift in calendar.shifts for day in shift.weekdays)
        return [(day * DAY + start, day * DAY + end) for day, (start, end) in spans]

    return any(
        start + weeks < other_end and other_start < end + weeks
        for start, end in in_the_week(first)
        for other_start, other_end in in_the_week(second)
        for weeks in (-7 * DAY, 0, 7 * DAY)
    )


def working_day(shifts: Iterable[Shift]) -> int:
    """The minutes that most days of the week have; 0 if there are no weekly shifts."""
    minutes: dict[int, set[int]] = {}
    for shift in shifts:
        for day in shift.weekdays:
            minutes.setdefault(day, set()).update(range(*_span(shift)))
    lengths = Counter(sorted((min(len(each), DAY) for each in minutes.values()), reverse=True))
    return lengths.most_common(1)[0][0] if lengths else 0


def _span(shift: Shift) -> tuple[int, int]:
    start, end = parse_clock(shift.start), parse_clock(shift.end)
    return start, end + DAY * (end <= start)


def _days(shift: Shift) -> list[_Day]:
    return [date.fromisoformat(shift.date)] if shift.date else list(shift.weekdays)


def _spans_around(day: _Day, breaks: list[Shift]) -> Iterator[tuple[int, int]]:
    """Counted from this day's midnight. A night shift's break is after the next one."""
    weekday = day if isinstance(day, int) else day.isoweekday()
    for each in breaks:
        start, end = _span(each)
        if each.date:
            ahead = [] if isinstance(day, int) else [(date.fromisoformat(each.date) - day).days]
        else:
            ahead = [
                it for it in (0, 1) if {weekday, (weekday + it - 1) % 7 + 1} & {*each.weekdays}
            ]
        yield from ((start + it * DAY, end + it * DAY) for it in ahead)
