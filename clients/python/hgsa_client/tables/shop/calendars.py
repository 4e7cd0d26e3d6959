"""Gathers shifts and holidays into calendars, and gives each machine its own."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from hgsa.v1.problem_pb2 import Calendar, Shift
from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.ids import Lookup, Spellings, as_id, likeness
from hgsa_client.tables.fields.table import is_nothing
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import says
from hgsa_client.tables.shop.days import days_from, read_date
from hgsa_client.tables.shop.downtime import Downtimes
from hgsa_client.tables.shop.machines import Machines
from hgsa_client.tables.shop.shifts import read_hours, weekday_columns
from hgsa_client.ticks.dates import Written

_UNNAMED = "Shifts"


class Calendars:
    def __init__(self, machines: Machines, spellings: Spellings) -> None:
        self._machines, self._spellings = machines, spellings
        self.by_id: dict[str, Calendar] = {}
        self.of_machine: dict[str, str] = {}
        self._named_shifts: dict[str, list[Shift]] = defaultdict(list)
        self._closed_for_all: list[date] = []

    def read_shifts(self, times: TimeReader) -> None:
        table = times.table
        by_day = weekday_columns(table)
        table.columns |= {f"day {day}": column for column, day in by_day.items()}
        names: list[str] = []
        for row in table.rows:
            hours = read_hours(times, row, by_day)
            own = self._calendars_of(times, row)
            if not own and hours.closed:
                self._closed_for_all += hours.closed
                continue
            is_blank = not (table.text(row, "calendar") or table.text(row, "machine"))
            if is_blank and names and names != [_UNNAMED]:
                table.notes.append("A shift with no calendar or machine belongs to the one above.")
            names = own or (names if is_blank else []) or [_UNNAMED]
            self._named_shifts[likeness(as_id(table.text(row, "shift")))] += hours.shifts
            for name in names:
                calendar = self.by_id.setdefault(name, Calendar(id=name))
                calendar.shifts.extend(hours.shifts)
                calendar.closed_dates.extend(map(date.isoformat, hours.closed))

    def _calendars_of(self, times: TimeReader, row: Row) -> list[str]:
        """A machine's own rows make a calendar of its name."""
        name = as_id(times.table.text(row, "calendar"))
        machines = self._machines.named(times.table, row, self._spellings) or []
        self.of_machine |= {machine: name or machine for machine in machines}
        return [name] if name else machines

    def assign(self) -> Iterator[str]:
        """Gives each machine its calendar, and remarks on what that took for granted."""
        stated, machines = self._machines.calendars, self._machines.real()
        if not self.by_id:
            if named := {it: None for it in stated.values() if not _is_always(it)}:
                yield f"There are no shifts, so these calendars were left out: {listed(named)}."
            return
        if unknown := [machine for machine in self.of_machine if machine not in self._machines.ids]:
            yield f"Listed under shifts, but used by no operation: {listed(unknown)}."
        known = Lookup(self.by_id)
        default = _UNNAMED if _UNNAMED in self.by_id else None
        if not self.of_machine and len(self.by_id) == 1:
            default = next(iter(self.by_id))
        for machine in (machine for machine in machines if machine not in self.of_machine):
            if machine in stated:
                name = self._called(stated[machine], machine, known)
            else:
                name = min(known.find(machine), default=None if stated else default)
            if name:
                self.of_machine[machine] = name
        if not (self.of_machine or stated):
            raise InputError(
                f"the shifts are of several calendars ({listed(self.by_id)}), but no machine has "
                "one. Add a column 'calendar' to the routing, or to a table for --machines"
            )
        for calendar in self.by_id.values():
            calendar.closed_dates.extend(map(date.isoformat, self._closed_for_all))
        if always := [machine for machine in machines if machine not in self.of_machine]:
            yield f"With no calendar, so working round the clock: {listed(always)}."

    def _called(self, text: str, machine: str, known: Lookup) -> str | None:
        """A machine names a calendar, or lists the shifts that it works."""
        if len(found := known.find(text)) == 1:
            return min(found)
        if _is_always(text):
            return None
        parts = [likeness(part) for part in re.split("[,;|+/&]", text) if part.strip()]
        if not (parts and all(part in self._named_shifts for part in parts)):
            raise InputError(
                f"machine {machine!r} has the calendar {text[:80]!r}, but the shifts are only of "
                f"{listed(self.by_id)}"
            )
        shifts = [shift for part in parts for shift in self._named_shifts[part]]
        self.by_id.setdefault(text, Calendar(id=text, shifts=shifts))
        return text

    def read_holidays(self, times: TimeReader, downtimes: Downtimes) -> None:
        """They close calendars. Those of one machine, or of a shop with none, are downtime."""
        table, known = times.table, Lookup(self.by_id)
        for row in table.rows:
            first = read_date(times, row, "date")
            last = read_date(times, row, "end") if table.holds(row, "end") else first
            with table.at(row, "end"):
                days = days_from(first, last)
            machines = self._machines.named(table, row, self._spellings)
            if machines or not self.by_id:
                start = times.moment(row, "date", Written(first, timedelta(), None))
                end = times.end_of_day(row, "date", Written(last, None, None))
                downtimes.add(machines or self._machines.real(), start, end)
                continue
            name = table.optional(row, "calendar")
            names = known.find(name) or (self.by_id if not name or says(name, "every") else ())
            if not names:
                raise table.fault(row, "calendar", f"no shift is of the calendar {name[:80]!r}")
            for name in names:
                self.by_id[name].closed_dates.extend(map(date.isoformat, days))


def _is_always(text: str) -> bool:
    return is_nothing(text) or says(text, "always")
