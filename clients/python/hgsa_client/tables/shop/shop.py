"""Puts together all that the tables say of the machines, and adds it to a problem."""

from collections.abc import Iterator
from fractions import Fraction

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import listed
from hgsa_client.tables.fields.ids import Lookup, Spellings, suggestion
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.settings import zone_name
from hgsa_client.tables.fields.sheets import Book
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import (
    CHANGEOVERS,
    DOWNTIME,
    HOLIDAYS,
    MACHINES,
    SHIFTS,
    Vocabulary,
)
from hgsa_client.tables.shop.calendars import Calendars
from hgsa_client.tables.shop.changeovers import (
    Rules,
    as_pairs,
    families_named,
    read_changeovers,
)
from hgsa_client.tables.shop.downtime import Downtimes
from hgsa_client.tables.shop.machines import NO_MACHINE, ROOM_FOR_ALL, Machines
from hgsa_client.ticks import Clock


class Shop:
    """Opens its tables at once, since they help to read the routing, and reads them after it."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self.machine_tables = book.tables(MACHINES)
        self._changeover_tables = book.tables(CHANGEOVERS, as_pairs)
        self.machines = Machines(
            {},
            exact_families=book.options.similar_ids == "distinct",
            whole_ids=book.options.machine_lists == "whole",
        )
        self._downtimes = Downtimes()
        self._rules: dict[str, Rules] = {}
        self._calendars = Calendars(self.machines, Spellings(None))
        self._places: dict[str, int] = {}  # in the table of machines
        self.notes: list[str] = []

    @property
    def has_shifts(self) -> bool:
        return bool(self._calendars.by_id)

    @property
    def has_changeovers(self) -> bool:
        return any(table.rows for table in self._changeover_tables)

    def families_named(self) -> set[str]:
        return set().union(*map(families_named, self._changeover_tables))

    def read(self, clock: Clock) -> None:
        """Once `machines` has those of the routing."""
        book, machines, options = self._book, self.machines, self._book.options
        spellings = Spellings(options.similar_ids, machines.ids)
        for table in self.machine_tables:
            times = TimeReader(table, clock, options)
            for row in (row for row in table.rows if table.text(row, "machine")):
                machine = spellings.read(table, row, "machine", lenient=True)
                machines.ids.setdefault(machine)
                self._places.setdefault(machine, len(self._places))
                machines.read_properties(times, row, machine)
        self.notes += self._about_unlisted()
        self._calendars = Calendars(machines, spellings)
        for table in self._dated(SHIFTS, clock):
            with book.offering_to_skip(table):
                self._calendars.read_shifts(TimeReader(table, clock, options))
        self.notes += [*machines.remarks(), *self._calendars.assign()]
        for table in self._dated(HOLIDAYS, clock):
            with book.offering_to_skip(table):
                self._calendars.read_holidays(TimeReader(table, clock, options), self._downtimes)
        for table in self._changeover_tables if self.has_changeovers else ():
            with book.offering_to_skip(table):
                times = TimeReader(table, clock, options)
                read_changeovers(times, machines, spellings, self._rules)
        if idle := [machine for machine in self._rules if machine not in machines.ids]:
            self.notes.append(
                f"Listed under changeovers, but used by no operation: {listed(idle)}."
            )
        for table in book.tables(DOWNTIME):
            self._downtimes.read(TimeReader(table, clock, options), machines, spellings)
        if idle := [it for it in self._downtimes.by_machine if it not in machines.ids]:
            self.notes.append(f"Listed under downtime, but used by no operation: {listed(idle)}.")

    def _about_unlisted(self) -> Iterator[str]:
        """A slip in a machine's name would otherwise add a machine to the shop."""
        unlisted = [it for it in self.machines.real() if self._places and it not in self._places]
        if unlisted:
            named = ", ".join(f"{it[:80]!r}{suggestion(it, self._places)}" for it in unlisted[:5])
            more = f", and {len(unlisted) - 5:,} more" * (len(unlisted) > 5)
            yield f"Not in the table of machines, but planned on all the same: {named}{more}."

    def _dated(self, vocabulary: Vocabulary, clock: Clock) -> list[Table]:
        tables = [table for table in self._book.tables(vocabulary) if table.rows]
        for table in tables if clock.origin is None else ():
            cause = (
                f"{vocabulary.kind} need the moment at which the plan starts. "
                'Give it with --start, as in --start "2026-03-02 06:00"'
            )
            self._book.leave_out(table, InputError(f"{table.sheet.place}: {cause}"))
        return tables if clock.origin else []

    def times(self) -> Iterator[Fraction]:
        yield from self._downtimes.times()
        for rules in self._rules.values():
            yield from rules.values()

    def add_to(self, problem: Problem, scale: Scale, clock: Clock) -> None:
        known = {machine.id: machine for machine in problem.machines}
        families = Lookup(set().union(*self.machines.families.values()))
        for name in dict.fromkeys((*self.machines.ids, *self._rules, *self._downtimes.by_machine)):
            machine = known.get(name) or problem.machines.add(id=name)
            if name in self.machines.capacities or (name == NO_MACHINE and name not in known):
                machine.capacity = self.machines.capacities.get(name, ROOM_FOR_ALL)
            if name in self._calendars.of_machine:
                machine.calendar_id = self._calendars.of_machine[name]
            if family := self.machines.initial_families.get(name):
                machine.initial_family = self.machines.family(family, families)
            for (before, after), duration in self._rules.get(name, {}).items():
                ticks = scale.up(duration)
                machine.changeovers.add(from_family=before, to_family=after, duration=ticks)
            for start, end in self._downtimes.by_machine.get(name, ()):
                # An empty interval stays empty, however the rest is rounded.
                last = scale.up(end) if end > start else scale.down(start)
                machine.downtime.add(start=scale.down(start), end=last)
        # Charts and dispatch lists then follow the planner's own list.
        problem.machines.sort(key=lambda machine: self._places.get(machine.id, len(self._places)))
        if self.has_shifts:
            problem.calendars.extend(self._calendars.by_id.values())
            problem.time_zone = zone_name(clock.zone)

    def about_nights(self, clock: Clock) -> Iterator[str]:
        return iter(()) if self.has_shifts else self._downtimes.about_nights(clock)
