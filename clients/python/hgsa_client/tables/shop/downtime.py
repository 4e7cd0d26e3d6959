"""Reads a table of downtime: machine, start, and end or duration."""

from collections.abc import Iterable
from datetime import date, timedelta
from fractions import Fraction

from hgsa_client.errors.questions import Answer, answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Spellings
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.shop.days import read_date, weekday_named
from hgsa_client.tables.shop.machines import StatedMachines
from hgsa_client.tables.shop.owners import is_for_all, join_people_to_machines
from hgsa_client.tables.vocabulary import read_words
from hgsa_client.ticks.dates import Written

Interval = tuple[Fraction, Fraction]  # seconds since the plan's start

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

    def in_ticks(self, scale: Scale) -> dict[str, list[tuple[int, int]]]:
        """Rounded outward, but an empty interval stays empty."""
        return {
            name: [
                (scale.down(start), scale.up(end) if end > start else scale.down(start))
                for start, end in spans
            ]
            for name, spans in self.by_machine.items()
        }

    def read(
        self,
        times: TimeReader,
        machines: StatedMachines,
        spellings: Spellings,
        ways_on: list[Answer],
    ) -> None:
        table = times.table
        _refuse_shifts(table)
        join_people_to_machines(table)
        if "machine" not in table:
            _ask_for_machine(table)
        named: list[str] | None = None
        for row in table.rows:
            if table.text(row, "machine"):
                named = machines.named(table, row, spellings) or machines.real()
            is_blank = not table.text(row, "machine")
            own = named if named and not (is_blank and is_for_all(table, row)) else machines.real()
            for machine in own:
                self.by_machine.setdefault(machine, [])
            with table.inquiry.going_on(*ways_on):
                if interval := _interval(times, row):
                    machines.confirm(table, row, "machine", own if interval[1] > 0 else ())
                    self.add(own, *interval)


def _refuse_shifts(table: Table) -> None:
    """Shifts have the same columns, and mean the opposite."""
    names = {word for name in table.header.cells.values() for word in read_words(name).concepts}
    if names & _OF_STOPS or "shift" in table.chosen:
        table.drop("shift")
        return
    days = [table.text(row, "date").partition("-")[0] for row in table.rows[:1]]
    if names & {"shift", "weekday"} or any(map(weekday_named, days)):
        table.ask(
            table.header,
            None,
            "this looks like a list of shifts, in which machines work, but it is read as downtime, "
            "in which they stop. For working hours, give it with --shifts",
            answer("it is downtime", "columns", "downtime_shift="),
        )


def _ask_for_machine(table: Table) -> None:
    known = {*_OF_STOPS, "name", "description"}
    is_unclear = any(known.isdisjoint(table.concepts_at(it)) for it in table.evidence().unknown())
    if is_unclear and "machine" not in table.chosen:
        raise table.question("found no column for machine", ["machine"])
    table.inquiry.say(f"{table.sheet.place} names no machine, so every machine stops.")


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
    return start, end


def _start(times: TimeReader, row: Row, day: Written | None) -> Written | None:
    if day is None:
        begins = times.written(row, "start")
        if begins and begins.day is None and times.table.options.downtime_dates is None:
            cause = "the stop has no date. If it comes every day, leave it out of the shifts"
            once = answer("such a stop is on the plan's first day", "downtime_dates", "first-day")
            times.table.ask(row, "start", cause, once)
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
        return times.end_of_day(row, "end", ends)
    if ends.day or begins is None or times.clock.origin is None:
        return times.moment(row, "end", ends)
    # From 22:00 to 06:00 ends on the next day.
    day = begins.day or times.clock.origin.astimezone(times.clock.wall_zone).date()
    if ends.clock <= (begins.clock or timedelta()) and day < date.max:
        day += timedelta(days=1)
    return times.moment(row, "end", ends._replace(day=day))
