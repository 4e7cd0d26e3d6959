"""Puts together all that the tables say of the machines, and adds it to a problem."""

from collections.abc import Iterator
from fractions import Fraction

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors.questions import Answer, Setting, example
from hgsa_client.tables.fields.ids import Lookup, Spellings, suggestion
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.settings import zone_name
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader, times_of
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.shop.breaks import working_day
from hgsa_client.tables.shop.calendars import Calendars
from hgsa_client.tables.shop.changeovers import Rules, as_pairs, families_named, read_changeovers
from hgsa_client.tables.shop.downtime import Downtimes
from hgsa_client.tables.shop.machines import (
    NO_MACHINE,
    ROOM_FOR_ALL,
    StatedMachines,
    has_furnaces,
    settle_capacity,
)
from hgsa_client.tables.shop.nights import ask_about_nights
from hgsa_client.tables.shop.posts import add_absences, add_resources, find_posts
from hgsa_client.tables.shop.resources import StatedResources, with_holders
from hgsa_client.tables.vocabulary import (
    CHANGEOVERS,
    DOWNTIME,
    HOLIDAYS,
    MACHINES,
    PEOPLE,
    SHIFTS,
    TOOLS,
)
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import START

_NOWHERE = ("UTC", "UCT", "GMT", "Universal", "Zulu")


class ShopReader:
    """Opens its tables at once, since they help to read the routing, and reads them after it."""

    def __init__(self, book: Book, routing: Table | None = None) -> None:
        self._book = book
        self.machine_tables = book.tables(MACHINES)
        self.resources = StatedResources(
            book.tables(PEOPLE), book.tables(TOOLS), book.options.similar_ids
        )
        self._adopted: set[str] = set()
        self._changeover_tables = book.tables(CHANGEOVERS, as_pairs)
        self.machines = StatedMachines(exact_families=book.options.similar_ids == "distinct")
        self._downtimes = Downtimes()
        self._rules: dict[str, Rules] = {}
        self._calendars = Calendars(self.machines, self.resources, book.inquiry)
        self._places: dict[str, int] = {}  # in the table of machines
        self.machines.known.update(book.options.extra_machines)
        for table in self.machine_tables:
            settle_capacity(table)
        tables = [*self.machine_tables, *filter(None, [routing])]
        self.runs_loads = any(map(has_furnaces, tables))

    @property
    def has_shifts(self) -> bool:
        return bool(self._calendars.by_id)

    @property
    def has_changeovers(self) -> bool:
        return any(table.rows for table in self._changeover_tables)

    def families_named(self) -> set[str]:
        return set().union(*map(families_named, self._changeover_tables))

    def working_day(self, machine: str) -> Fraction | None:
        """In seconds. None if the machine has no weekly shifts."""
        calendar = self._calendars.by_id.get(self._calendars.of_machine.get(machine, ""))
        return Fraction(60 * working_day(calendar.shifts if calendar else ())) or None

    def read_resources(self, clock: Clock) -> None:
        """Before the routing, which names them."""
        for table in self.resources.tables:
            with self._book.going_on(table):
                self.resources.read(times_of(table, clock))

    def adopt(self, problem: Problem) -> None:
        """The machines, families and resources of a problem that is no table."""
        self.machines.ids |= dict.fromkeys(machine.id for machine in problem.machines)
        for it in (it for product in problem.products for it in product.operations if it.family):
            for machine in (it.machine_id, *(other.machine_id for other in it.alternatives)):
                self.machines.families.setdefault(machine, set()).add(it.family)
        self._adopted = {each.id for each in with_holders(problem.resources)}

    def read(self, clock: Clock) -> None:
        """Once `machines` has those of the routing."""
        book, machines = self._book, self.machines
        machines.known |= {*self.resources.by_id, *self._adopted}
        spellings = Spellings(book.options.similar_ids, [*machines.ids, *machines.known])
        for table in self.machine_tables:
            with book.going_on(table):
                self._read_machines(times_of(table, clock), spellings)
        self._ask_about_unlisted()
        for name in sorted(machines.ids.keys() & self.resources.by_id.keys()):
            book.inquiry.ask(f"{name!r} is a machine, and a person or a tool too; rename one")
        self._ask_about_unneeded()
        self._read_calendars(clock, spellings)
        for table in self._changeover_tables if self.has_changeovers else ():
            with book.going_on(table):
                read_changeovers(times_of(table, clock), machines, spellings, self._rules)
        for table in book.tables(DOWNTIME):
            with book.going_on(table):
                times = times_of(table, clock)
                self._downtimes.read(times, machines, spellings, book.ways_on(table))

    def _read_machines(self, times: TimeReader, spellings: Spellings) -> None:
        table = times.table
        for row in (row for row in table.rows if table.text(row, "machine")):
            machine = spellings.read(table, row, "machine", lenient=True)
            self.machines.ids.setdefault(machine)
            self._places.setdefault(machine, len(self._places))
            self.machines.read_properties(times, row, machine)

    def _ask_about_unlisted(self) -> None:
        """A slip in a machine's name would otherwise add a machine to the shop."""
        inquiry = self._book.inquiry
        vouched = {*self._places, *inquiry.options.extra_machines}
        unlisted = [it for it in self.machines.real() if it not in vouched]
        if unlisted and self._places and not inquiry.is_converted:
            named = ", ".join(f"{it[:80]!r}{suggestion(it, self._places)}" for it in unlisted[:8])
            more = f", and {len(unlisted) - 8:,} more" * (len(unlisted) > 8)
            settings = tuple(Setting("extra_machines", it) for it in unlisted)
            inquiry.ask(
                f"{self.machine_tables[0].sheet.place} does not list {named}{more}",
                Answer("the shop has these machines too", settings),
            )

    def _ask_about_unneeded(self) -> None:
        """People whom no step needs would seem to be planned, and not be."""
        book, resources = self._book, self.resources
        needed = {resources.by_id[name].is_tool for ids in resources.choices for name in ids}
        is_settled = book.inquiry.is_converted or book.inquiry.has_questions
        for table in () if is_settled else resources.tables:
            if table.rows and ("tool" in table) not in needed:
                column = "'tool'" if "tool" in table else "'operator' or 'skill'"
                cause = f"no step needs any of these. Give the routing a column {column}"
                book.inquiry.ask(f"{table.sheet.place}: {cause}", *book.ways_on(table))

    def _read_calendars(self, clock: Clock, spellings: Spellings) -> None:
        book, calendars = self._book, self._calendars
        shifts, holidays = (
            [it for it in book.tables(kind) if it.rows] for kind in (SHIFTS, HOLIDAYS)
        )
        if clock.origin is None and (shifts or holidays):
            for table in (*shifts, *holidays):
                cause = f"{table.vocabulary.kind} need the moment at which the plan starts"
                book.inquiry.ask(f"{table.sheet.place}: {cause}", START, *book.ways_on(table))
            return
        unread = len(shifts)
        for table in shifts:
            with book.going_on(table):
                calendars.read_shifts(times_of(table, clock), spellings)
                unread -= 1
        if not unread:  # or every machine's calendar would seem to be missing
            with book.inquiry.going_on():
                calendars.assign()
        for table in holidays:
            with book.going_on(table):
                calendars.read_holidays(times_of(table, clock), spellings, self._downtimes)
        if not unread:
            calendars.add_dated_hours()
        if not (unread or book.inquiry.is_converted):
            own = calendars.of_machine.items()
            find_posts(
                self.resources,
                {who: calendars.by_id[name] for who, name in own if name in calendars.by_id},
            )

    def times(self) -> Iterator[Fraction]:
        yield from self._downtimes.times()
        for rules in self._rules.values():
            yield from rules.values()

    def add_to(self, problem: Problem, scale: Scale, clock: Clock) -> None:
        known = {machine.id: machine for machine in problem.machines}
        families = Lookup(set().union(*self.machines.families.values()))
        stops = self._downtimes.in_ticks(scale)
        absences = {
            it: stops.pop(it) for it in stops.keys() & {*self.resources.by_id, *self._adopted}
        }
        for name in dict.fromkeys((*self.machines.ids, *self._rules, *stops)):
            machine = known.get(name) or problem.machines.add(id=name)
            if name in self.machines.capacities or (name == NO_MACHINE and name not in known):
                machine.capacity = self.machines.capacities.get(name, ROOM_FOR_ALL)
            if name in self.machines.furnaces:
                machine.runs_loads = True
            if name in self._calendars.of_machine:
                machine.calendar_id = self._calendars.of_machine[name]
            if family := self.machines.initial_families.get(name):
                machine.initial_family = self.machines.family(family, families)
            for (before, after), duration in self._rules.get(name, {}).items():
                ticks = scale.up(duration)
                machine.changeovers.add(from_family=before, to_family=after, duration=ticks)
            for start, end in stops.get(name, ()):
                machine.downtime.add(start=start, end=end)
        # Charts and dispatch lists then follow the planner's own list.
        problem.machines.sort(key=lambda machine: self._places.get(machine.id, len(self._places)))
        if self.has_shifts:
            problem.calendars.extend(self._calendars.by_id.values())
            problem.time_zone = self._zone_of_shifts(clock)
        add_resources(problem, self.resources, self._calendars.of_machine)
        if not self._book.inquiry.has_questions:
            add_absences(problem, absences, are_labels=self._book.inquiry.is_converted)
        if self._downtimes.by_machine and not self.has_shifts:
            ask_about_nights(problem, Clock.of(problem, clock.unit, clock.zone), self._book.inquiry)

    def _zone_of_shifts(self, clock: Clock) -> str:
        """A computer that is set to UTC is a server, and says nothing of the plant."""
        name = zone_name(clock.zone)
        if name is None or (clock.zone is None and name.rpartition("/")[2] in _NOWHERE):
            self._book.inquiry.ask(
                "shifts need the plant's time zone by name, as they follow its daylight saving",
                example("the plant's time zone", "timezone", "Europe/Berlin"),
            )
        return name or ""
