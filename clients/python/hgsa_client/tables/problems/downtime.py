"""Reads a table of downtime: machine, start, and end or duration."""

from collections.abc import Collection
from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from hgsa_client.files import read_bytes
from hgsa_client.tables.cells.grid import Row, Sheet, listed
from hgsa_client.tables.cells.opening import open_sheets
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.ids import Spellings
from hgsa_client.tables.fields.sheets import choose_sheet
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import DOWNTIME
from hgsa_client.tables.options import NamedBytes, TableOptions
from hgsa_client.ticks import Clock
from hgsa_client.ticks.dates import Written

Interval = tuple[Fraction, Fraction]  # seconds since the plan's start

_EVERY_MACHINE = ("*", "all", "all machines", "alle")


class Downtimes(NamedTuple):
    by_machine: dict[str, list[Interval]]  # also machines that are listed with no times
    notes: list[str]

    def times(self) -> list[Fraction]:
        return [time for spans in self.by_machine.values() for span in spans for time in span]


def downtime_file(options: TableOptions) -> list[Sheet]:
    """The sheet that --downtime names, if it is given."""
    file = options.downtime
    if file is None:
        return []
    if not isinstance(file, NamedBytes):
        file = NamedBytes(Path(file).name, read_bytes(file))
    finder = HeaderFinder(DOWNTIME, options.columns)
    sheets = open_sheets(file.data, file.name, options.encoding, finder.count)
    wanted = options.downtime_sheet if sheets[0].name is not None else None
    return [choose_sheet(sheets, finder, wanted or None, "--downtime-sheet")]


def read_downtime(
    sheets: list[Sheet], machines: Collection[str], clock: Clock, options: TableOptions
) -> Downtimes:
    found = Downtimes({}, [])
    spellings = Spellings(options.similar_ids, machines)
    for sheet in sheets:
        table = Table(sheet, HeaderFinder(DOWNTIME, options.columns))
        times = TimeReader(table, clock, options)
        machine, count = "", 0
        for row in table.rows:
            if table.text(row, "machine") or not machine:
                machine = spellings.read(table, row, "machine")
            else:
                table.notes.append("Downtime with no machine belongs to the machine above it.")
            intervals = _intervals(times, row)
            count += len(intervals)
            means_all = machine.casefold() in _EVERY_MACHINE and machine not in machines
            for each in machines if means_all else [machine]:
                found.by_machine.setdefault(each, []).extend(intervals)
        found.notes.append(f"Downtime comes from {sheet.place}: {count} row{'s' * (count != 1)}.")
        found.notes.extend(table.notes)
        if unused := table.unused():
            found.notes.append(f"Downtime columns not used: {listed(unused)}.")
    if idle := [machine for machine in found.by_machine if machine not in machines]:
        found.notes.append(f"Listed under downtime, but used by no operation: {listed(idle)}.")
    return found


def _intervals(times: TimeReader, row: Row) -> list[Interval]:
    """One interval; none if the row only names a machine, or was over before the plan starts."""
    table = times.table
    given = {field for field in ("date", "start", "end", "duration") if table.optional(row, field)}
    if not given:
        return []
    day = times.written(row, "date") if "date" in given else None
    if "date" in given and (day is None or day.day is None):
        raise table.fault(row, "date", f"{table.text(row, 'date')!r} is not a date")
    if day and given == {"date"}:
        start, end = times.moment(row, "date", day), times.end_of_day(row, "date", day)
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
    return [(max(start, Fraction(0)), end)] if end > 0 or start == 0 else []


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
    if ends.clock < (begins.clock or timedelta()) and day < date.max:
        day += timedelta(days=1)
    return times.moment(row, "end", ends._replace(day=day))
