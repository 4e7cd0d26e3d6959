"""Gathers shifts and holidays into calendars, and gives each machine its own."""

import re
from collections import defaultdict
from datetime import date

from hgsa.v1.problem_pb2 import Calendar, Shift
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import Lookup, Spellings, as_id, likeness, suggestion
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.shop.breaks import is_break, is_within, without_breaks
from hgsa_client.tables.shop.days import EVERY_DAY, days_from, read_date
from hgsa_client.tables.shop.downtime import Downtimes
from hgsa_client.tables.shop.machines import StatedMachines
from hgsa_client.tables.shop.owners import is_for_all, join_people_to_machines
from hgsa_client.tables.shop.resources import StatedResources
from hgsa_client.tables.shop.shifts import prepare_columns, read_hours
from hgsa_client.tables.vocabulary import says
from hgsa_client.ticks.dates import Written

_UNNAMED = "Shifts"
_EVERY = ""  # as the owner of hours, every calendar


class Calendars:
    def __init__(
        self, machines: StatedMachines, resources: StatedResources, inquiry: Inquiry
    ) -> None:
        self._machines, self._resources, self._inquiry = machines, resources, inquiry
        self.by_id: dict[str, Calendar] = {}
        self.of_machine: dict[str, str] = {}  # also of each person and tool
        self._named_shifts: dict[str, list[Shift]] = defaultdict(list)
        self._for_all = Calendar()
        self._dated: dict[str, Calendar] = defaultdict(Calendar)  # what a machine has in addition
        self._breaks: dict[str, list[Shift]] = defaultdict(list)
        self._rows: list[tuple[Table, Row, str, list[Shift]]] = []

    def read_shifts(self, times: TimeReader, spellings: Spellings) -> None:
        table = times.table
        by_day = prepare_columns(table)
        join_people_to_machines(table)
        above: list[str] = []
        for row in table.rows:
            hours = read_hours(times, row, by_day)
            name = as_id(table.text(row, "calendar"))
            machines = self._machines.named(table, row, spellings) or []
            self._machines.confirm(table, row, "machine", machines)
            is_dated = bool(hours.closed_dates) or any(shift.date for shift in hours.shifts)
            if machines and is_dated and not is_break(table, row):
                self.of_machine |= dict.fromkeys(machines if name else (), name)
                for machine in machines:
                    self._dated[machine].MergeFrom(hours)
                continue
            # A machine's own rows make a calendar of its name.
            self.of_machine |= {machine: name or machine for machine in machines}
            owners = [name] if name else machines
            if owners:
                above = owners
            elif not (hours.closed_dates or (is_break(table, row) and not above)):
                owners = self._owners_of_blank(table, row, above, is_dated=is_dated)
            self._add_row(table, row, owners or [_EVERY], hours)

    def _owners_of_blank(
        self, table: Table, row: Row, above: list[str], *, is_dated: bool
    ) -> list[str]:
        field = "calendar" if "calendar" in table else "machine"
        is_sole = field == "calendar" and len(set(table.texts(field))) == 2
        if above and not table.text(row, "machine") and (is_sole or not is_for_all(table, row)):
            return above
        is_addition = is_dated or is_break(table, row) or not table.text(row, "machine")
        return [_EVERY] if above and is_addition else [_UNNAMED]

    def _add_row(self, table: Table, row: Row, owners: list[str], hours: Calendar) -> None:
        if is_break(table, row):
            for owner in owners:
                self._breaks[_EVERY if owner == _UNNAMED else owner] += hours.shifts
            return
        self._named_shifts[likeness(as_id(table.text(row, "shift")))] += hours.shifts
        for owner in owners:
            own = self.by_id.setdefault(owner, Calendar(id=owner)) if owner else self._for_all
            own.MergeFrom(hours)
            self._rows.append((table, row, owner, list(hours.shifts)))

    def assign(self) -> None:
        stated, machines = self._machines.calendars, self._machines.real()
        known = Lookup(self.by_id)
        default = _UNNAMED if _UNNAMED in self.by_id else None
        if not self.of_machine and len(self.by_id) == 1:
            default = next(iter(self.by_id))
        has_calendars = bool(self.by_id)
        for machine in (machine for machine in machines if machine not in self.of_machine):
            if machine in stated:
                cell = self._machines.calendar_cells[machine]
                name = self._called(stated[machine], machine, known, *cell)
            else:
                name = min(known.find(machine), default=None if stated else default)
            if name:
                self.of_machine[machine] = name
        for person in (it for it in self._resources.by_id.values() if it.id not in self.of_machine):
            text = person.calendar or "-"
            if person.cell and (name := self._called(text, person.id, known, *person.cell)):
                self.of_machine[person.id] = name
        if has_calendars and not (self.of_machine or stated):
            raise InputError(
                f"the shifts are of several calendars ({cited(self.by_id)}), but no machine has "
                "one. Add a column 'calendar' to the routing, or to a table for --machines"
            )
        self._ask_about_idle_rows()
        for name, calendar in self.by_id.items():
            calendar.MergeFrom(self._for_all)
            breaks = self._breaks[name] + self._breaks[_EVERY]
            shifts = list(without_breaks(calendar.shifts, breaks))
            del calendar.shifts[:]
            calendar.shifts.extend(shifts)

    def _called(self, text: str, machine: str, known: Lookup, table: Table, row: Row) -> str | None:
        """A machine names a calendar, or lists the shifts that it works."""
        if len(found := known.find(text)) == 1:
            return min(found)
        if is_nothing(text) or says(text, "always"):
            return None
        parts = [likeness(part) for part in re.split("[,;|+/&]", text) if part.strip()]
        if not (parts and all(part in self._named_shifts for part in parts)):
            cause = f"no table of shifts has the calendar {text[:80]!r} of {machine!r}"
            skip = table.skipping(table.columns["calendar"])
            table.ask(row, "calendar", cause + suggestion(text, self.by_id), skip)
            return None
        shifts = [shift for part in parts for shift in self._named_shifts[part]]
        self.by_id.setdefault(text, Calendar(id=text, shifts=shifts))
        return text

    def _ask_about_idle_rows(self) -> None:
        """A short shift inside another adds nothing, so it was probably meant as a break."""
        for table, row, owner, shifts in () if self._inquiry.is_converted else self._rows:
            if owner in self.of_machine.values() and is_within(shifts, self.by_id[owner].shifts):
                cause = (
                    f"the hours of {cited(row.cells.values())} lie inside another shift. If they "
                    "are a break, write 'Break' in a column 'shift'; otherwise delete the row"
                )
                table.ask(row, None, cause)

    def add_dated_hours(self) -> None:
        """Once the holidays are in the calendars. Overtime adds to a machine's usual hours."""
        for machine, extra in self._dated.items():
            usual = self.by_id.get(self.of_machine.get(machine, ""))
            if usual is None and machine in self._machines.calendar_cells and extra.shifts:
                continue  # it works round the clock anyway
            calendar = Calendar()
            if usual is not None:
                calendar.CopyFrom(usual)
            elif not extra.shifts:
                calendar.shifts.add(weekdays=EVERY_DAY, start="00:00", end="00:00")
            calendar.MergeFrom(extra)
            calendar.id = f"{usual.id} ({machine})" if usual and usual.id != machine else machine
            self.by_id[calendar.id], self.of_machine[machine] = calendar, calendar.id
        self._ask_about_unnamed_machines()

    def _ask_about_unnamed_machines(self) -> None:
        machines = self._machines
        named = {*self.of_machine, *machines.calendar_cells}
        unnamed = [it for it in machines.real() if not (it in named or self._is_attended(it))]
        is_settled = self._inquiry.options.empty_calendars or self._inquiry.is_converted
        if unnamed and self.by_id and not is_settled:
            self._inquiry.ask(
                f"other machines have shifts, but no table gives the hours of {cited(unnamed)}",
                answer("such machines always work", "empty_calendars", "round-the-clock"),
            )

    def _is_attended(self, machine: str) -> bool:
        """Whether all its work needs someone who has shifts, so that its own hours do not count."""
        kinds = self._machines.needs.get(machine, ())
        return bool(kinds) and all(
            any(self.of_machine.keys() >= set(ids) for ids in needs) for needs in kinds
        )

    def read_holidays(self, times: TimeReader, spellings: Spellings, downtimes: Downtimes) -> None:
        """They close calendars. Those of one machine, or of a shop with none, are downtime."""
        table, known = times.table, Lookup(self.by_id)
        for row in table.rows:
            first = read_date(times, row, "date")
            last = read_date(times, row, "end") if table.holds(row, "end") else first
            with table.at(row, "end"):
                days = days_from(first, last)
            machines = self._machines.named(table, row, spellings)
            self._machines.confirm(table, row, "machine", machines or ())
            if machines or not self.by_id:
                start = times.moment(row, "date", Written(first, None, None))
                end = times.end_of_day(row, "date", Written(last, None, None))
                downtimes.add(machines or self._machines.real(), start, end)
                continue
            name = table.optional(row, "calendar")
            names = known.find(name) or (self.by_id if not name or says(name, "every") else ())
            if not names:
                raise table.fault(row, "calendar", f"no shift is of the calendar {name[:80]!r}")
            for name in names:
                self.by_id[name].closed_dates.extend(map(date.isoformat, days))
