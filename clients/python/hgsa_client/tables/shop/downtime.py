"""Reads a table of downtime: machine, start, and end or duration."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from fractions import Fraction

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Spellings
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import read_words
from hgsa_client.tables.shop.days import read_date, weekday_named
from hgsa_client.tables.shop.machines import Machines
from hgsa_client.ticks import Clock
from hgsa_client.ticks.dates import Written

Interval = tuple[Fraction, Fraction]  # seconds since the plan's start

_HOUR = 3600
_DAY = 24 * _HOUR
_OF_STOPS = {"down", "reason", "holiday", "break"}


class Downtimes:
    def __init__(self) -> None:
        self.by_machine: dict[str, list[Interval]] = {}  # also those listed with no times

    def add(self, machines: Iterable[str], start: Fraction, end: Fraction) -> None:
        """Only what is left of it at the plan's start."""
        for machine in machines if end > 0 or start == 0 else ():
            self.by_machine.setdefault(machine, []).append((max(start, Fraction(0)), end))

    def times(self) -> list[Fraction]:
        return [time for spans in self.by_machine.values() for span in spans for time in span]

    def read(self, times: TimeReader, machines: Machines, spellings: Spellings) -> None:
        table = times.table
        _refuse_shifts(table)
        if "machine" not in table:
            _ask_for_machine(table)
        named = machines.real()
        for row in table.rows:
            if table.text(row, "machine"):
                named = machines.named(table, row, spellings) or machines.real()
            elif "machine" in table:
                table.required(table.rows[0], "machine")
                table.notes.append("Downtime with no machine belongs to the machine above it.")
            for machine in named:
                self.by_machine.setdefault(machine, [])
            if interval := _interval(times, row):
                self.add(named, *interval)

    def about_nights(self, clock: Clock) -> Iterator[str]:
        """Closed hours that are listed one by one run out, and the plan then works on."""
        ends = [_last_regular(stops, clock) for stops in self.by_machine.values()]
        if clock.tick and (last := max(ends, default=0)):
            yield (
                "The downtime looks like nights or breaks, and the last ends at "
                f"{clock.format_time(int(last / clock.tick))}. Work that does not fit before then "
                "is planned round the clock after it. Give working hours with --shifts, and they "
                "repeat every week, with long operations pausing overnight."
            )


def _last_regular(stops: list[Interval], clock: Clock) -> Fraction:
    """The end of the last stop that comes back at one time of day, or that lasts a night."""
    midnight = clock.moment(0)
    offset = midnight.hour * _HOUR + midnight.minute * 60 if midnight else None
    kinds = Counter((start % _DAY, end - start) for start, end in set(stops))

    def is_regular(start: Fraction, end: Fraction) -> bool:
        is_long = 6 * _HOUR <= end - start <= 18 * _HOUR
        if is_long and offset is not None and (start + offset) % _DAY + end - start > _DAY:
            return True
        return start < end and kinds[start % _DAY, end - start] >= (2 if is_long else 3)

    return max((end for start, end in stops if is_regular(start, end)), default=Fraction(0))


def _refuse_shifts(table: Table) -> None:
    """Shifts have the same columns, and mean the opposite."""
    names = {word for name in table.header.cells.values() for word in read_words(name).concepts}
    if names & _OF_STOPS or "shift" in table.chosen:
        table.columns.pop("shift", None)
        return
    days = [table.text(row, "date").partition("-")[0] for row in table.rows[:1]]
    if names & {"shift", "weekday"} or any(map(weekday_named, days)):
        raise table.fault(
            table.header,
            None,
            "this looks like a list of shifts, in which machines work, but it is read as downtime, "
            "in which they stop. For working hours, give it with --shifts. If it is downtime, "
            "pass --column downtime_shift=",
        )


def _ask_for_machine(table: Table) -> None:
    names = (table.header_of(column) for column in table.evidence().unknown())
    is_unclear = any(
        not read_words(name).concepts & {*_OF_STOPS, "name", "description"} for name in names
    )
    if is_unclear and "machine" not in table.chosen:
        raise table.question("found no column for machine", ["machine"])
    table.notes.append(f"{table.sheet.place} names no machine, so every machine stops.")


def _interval(times: TimeReader, row: Row) -> Interval | None:
    """None if the row only names a machine."""
    table = times.table
    given = {field for field in ("date", "start", "end", "duration") if table.optional(row, field)}
    if not given:
        return None
    day = Written(read_date(times, row, "date"), None, None) if "date" in given else None
    if day and given == {"date"}:
        start, end = times.moment(row, "date"), times.end_of_day(row, "date", day)
    else:
        begins = _start(times, row, day)
        start = times.moment(row, "start", begins)
        if "end" in given or "duration" not in table:
            end = _end(times, row, begins)
        else:
            end = start + times.length(row, "duration")
    if end < start:
        raise table.fault(row, "end", "the downtime ends before it starts")
    if start < 0:
        table.notes.append("Downtime before the plan's start was left out.")
    return start, end


def _start(times: TimeReader, row: Row, day: Written | None) -> Written | None:
    if day is None:
        begins = times.written(row, "start")
        if begins and begins.day is None:
            times.table.notes.append("Downtime with no date is on the plan's first day only.")
        return begins
    times.moment(row, "date", day)  # which asks for --start if there is none
    begins = times.written(row, "start")
    if begins is None:
        raise times.table.fault(row, "start", "beside a date, this is a clock time such as 14:30")
    return begins._replace(day=begins.day or day.day)


def _end(times: TimeReader, row: Row, begins: Written | None) -> Fraction:
    ends = times.written(row, "end")
    if ends is None:
        return times.length(row, "end")
    if ends.clock is None:
        times.table.notes.append("Downtime that ends on a date lasts to the end of that day.")
        return times.end_of_day(row, "end", ends)
    if ends.day or begins is None or times.clock.origin is None:
        return times.moment(row, "end", ends)
    # From 22:00 to 06:00 ends on the next day.
    day = begins.day or times.clock.origin.astimezone(times.clock.zone).date()
    if ends.clock == begins.clock:
        times.table.notes.append("Downtime that ends at its own clock time lasts for a whole day.")
    if ends.clock <= (begins.clock or timedelta()) and day < date.max:
        day += timedelta(days=1)
    return times.moment(row, "end", ends._replace(day=day))
