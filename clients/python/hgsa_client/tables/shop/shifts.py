"""Reads a table of working hours: weekly shifts, dated shifts and closed dates."""

from collections.abc import Iterator
from datetime import date, timedelta

from hgsa.v1.problem_pb2 import Calendar, Shift
from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.fields.times import TimeReader, header_zone
from hgsa_client.tables.headers.evidence import SAMPLED_ROWS
from hgsa_client.tables.shop.days import (
    DAY,
    EVERY_DAY,
    clock_text,
    days_from,
    parse_clock,
    parse_decimal_hours,
    parse_hours,
    parse_weekdays,
    read_date,
    weekday_named,
)
from hgsa_client.tables.vocabulary import says
from hgsa_client.tables.vocabulary.systems import ErpRule
from hgsa_client.ticks.dates import Written
from hgsa_shop.model.time.intervals import outside

_Days = list[int] | date


def prepare_columns(table: Table) -> dict[int, int]:
    """Gives the day of each column, where a table has one for each day of the week."""
    for field in ("start", "end", "hours"):
        if field in table and (zone := header_zone(table, field)):
            cause = f"shifts follow the plan's time zone, not {zone}. Write them in that zone"
            raise table.fault(table.header, field, cause)
    days = {at: day for at, name in table.header.cells.items() if (day := weekday_named(name))}
    days = days if len(days) > 1 else {}
    table.columns |= {f"day {day}": column for column, day in days.items()}
    return days


def read_hours(times: TimeReader, row: Row, by_day: dict[int, int]) -> Calendar:
    """The shifts or the closed date of one row, as a calendar with no id."""
    table = times.table
    day = _date(times, row)
    texts = [table.text(row, field) for field in ("start", "end", "hours")]
    is_off = any(says(text, "closed") for text in texts) or all(map(is_nothing, texts))
    if by_day and day is None:
        return Calendar(shifts=_by_weekday(table, row, by_day))
    if is_off:
        return Calendar(closed_dates=[day.isoformat()] if day else [])
    if (begins := _dated(times, row, "start")) and begins.day:
        return Calendar(shifts=_between_dates(times, row, begins.day, begins.clock))
    usual = EVERY_DAY[:5] if table.options.shift_days == "weekdays" else EVERY_DAY
    days: _Days = day or list(usual)
    if not day and table.holds(row, "days"):
        with table.at(row, "days"):
            days = parse_weekdays(table.text(row, "days"))
    elif not day and "days" in table:
        raise table.fault(row, "days", "the days are missing. Write them, as in Mon-Fri or daily")
    elif not day and table.options.shift_days is None:
        table.ask(
            row,
            None,
            "the shift names no days",
            answer("such shifts run from Monday to Friday", "shift_days", "weekdays"),
            answer("they run every day", "shift_days", "daily"),
        )
    return Calendar(shifts=[shift_on(days, *span) for span in _spans(table, row)])


def _date(times: TimeReader, row: Row) -> date | None:
    if times.table.holds(row, "date"):
        return read_date(times, row, "date")
    written = _dated(times, row, "days")
    return written and written.day


def _dated(times: TimeReader, row: Row, field: str) -> Written | None:
    written = times.written(row, field) if times.table.holds(row, field) else None
    return written if written and written.day else None


def _by_weekday(table: Table, row: Row, by_day: dict[int, int]) -> Iterator[Shift]:
    """A day's cell has its hours, or a mark that says that the row's hours hold on it."""
    for column, day in by_day.items():
        text = row.cells.get(column, "")
        if is_nothing(text) or says(text, "no") or says(text, "closed"):
            continue
        if says(text, "yes"):
            spans = _spans(table, row)
        else:
            with table.at(row, None):
                spans = parse_hours(text)
        yield from (shift_on([day], *span) for span in spans)


def _spans(table: Table, row: Row) -> list[tuple[int, int]]:
    """In minutes since the midnight before the shift's start, and without its break."""

    def clock(field: str) -> int:
        text = table.required(row, field)
        parse = parse_decimal_hours if table.follows(ErpRule.DECIMAL_HOURS) else parse_clock
        with table.at(row, field):
            return parse(text)

    def hours(field: str) -> list[tuple[int, int]]:
        with table.at(row, field):
            return parse_hours(table.text(row, field))

    by_ends = table.holds(row, "start") or not table.holds(row, "hours")
    spans = [(clock("start"), clock("end"))] if by_ends else hours("hours")
    for start, end in spans if table.options.long_shifts is None else ():
        _ask_about_length(table, row, start, end)
    breaks = [(clock("break_start"), clock("break_end"))] if table.holds(row, "break_start") else []
    if "-" in table.optional(row, "break").replace("\u2013", "-"):
        breaks += hours("break")
    elif table.optional(row, "break").strip("0:.") and not breaks:
        cause = f"a break needs its hours, as in 12:00-12:30, not {table.text(row, 'break')[:80]!r}"
        table.ask(row, "break", cause)
    gaps = sorted(
        (start + later, end + later + DAY * (end < start))
        for start, end in breaks
        for later in (0, DAY)
    )
    return [
        part for start, end in spans for part in outside(gaps, start, end + DAY * (end <= start))
    ]


def _ask_about_length(table: Table, row: Row, start: int, end: int) -> None:
    if table.inquiry.is_converted:
        return
    if 3 * 60 <= end < start < 12 * 60:
        cause = "this shift lasts until the next morning. For the afternoon, write 17:00 for 5:00"
    elif start == end == 0 and _is_the_odd_day(table, row):
        cause = "00:00 to 00:00 can be the whole day or none of it. For none, write 'closed'"
    else:
        return
    table.ask(row, None, cause, answer("shifts are that long", "long_shifts", "as-written"))


def _is_the_odd_day(table: Table, row: Row) -> bool:
    """Whether its calendar has shorter shifts too."""

    def cells(row: Row, *fields: str) -> list[str]:
        return [table.text(row, field) for field in fields]

    owner, hours = ("calendar", "machine"), ("start", "end", "hours")
    return "24" not in "".join(cells(row, *hours)) and any(
        cells(it, *owner) == cells(row, *owner) and table.text(it, "start").strip("0:")
        for it in table.rows[:SAMPLED_ROWS]
    )


def _between_dates(
    times: TimeReader, row: Row, first: date, clock: timedelta | None
) -> Iterator[Shift]:
    table, minute = times.table, timedelta(minutes=1)
    start, ends = (clock or timedelta()) // minute, _dated(times, row, "end")
    if ends is None or ends.day is None:
        with table.at(row, "end"):
            end = parse_clock(table.text(row, "end"))
        yield shift_on(first, start, end)
        return
    with table.at(row, "end"):
        days = days_from(first, ends.day)
    end = DAY * (len(days) - 1) + (DAY if ends.clock is None else ends.clock // minute)
    if end <= start:
        raise table.fault(row, "end", "the shift does not end after it starts")
    for begins in range(start, end, DAY):
        yield shift_on(first, begins, min(begins + DAY, end))


def shift_on(days: _Days, start: int, end: int) -> Shift:
    """From minutes since the midnight that begins those days."""
    later = start // DAY
    shift = Shift(start=clock_text(start % DAY), end=clock_text(end % DAY))
    if isinstance(days, date):
        day = min(days.toordinal() + later, date.max.toordinal())
        shift.date = date.fromordinal(day).isoformat()
    else:
        shift.weekdays.extend(sorted((day - 1 + later) % 7 + 1 for day in days))
    return shift
