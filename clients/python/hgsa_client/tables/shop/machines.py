"""Reads each machine's capacity, calendar and initial family, and the pools that they form."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypeVar

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row, cited
from hgsa_client.tables.fields.ids import Lookup, Spellings, as_id, likeness, suggestion
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.vocabulary import MACHINES, says

NO_MACHINE = "(no machine)"
ROOM_FOR_ALL = 1_000_000
PROPERTIES = ("capacity", "calendar", "initial_family", "efficiency", "runs_loads")

_Value = TypeVar("_Value")
_MAY_BE_HOURS = 6  # a shift is at least this long


class MachinePace(NamedTuple):
    """What a machine does to the time of any work on it."""

    efficiency: Fraction | None = None  # 1 is as planned
    setup: Fraction | None = None
    teardown: Fraction | None = None
    pieces_per_cycle: Fraction | None = None


@dataclass
class StatedMachines:
    ids: dict[str, None] = field(default_factory=dict)  # an ordered set
    known: set[str] = field(default_factory=set)  # also those of routings that nobody has ordered
    capacities: dict[str, int] = field(default_factory=dict)
    calendars: dict[str, str] = field(default_factory=dict)  # as the cell has it; "" if empty
    calendar_cells: dict[str, tuple[Table, Row]] = field(default_factory=dict)
    initial_families: dict[str, str] = field(default_factory=dict)
    paces: dict[str, MachinePace] = field(default_factory=dict)
    families: dict[str, set[str]] = field(default_factory=dict)  # of the work that each can run
    # For the work that each can run, the lists from each of which it takes a person or a tool.
    needs: dict[str, set[tuple[tuple[str, ...], ...]]] = field(default_factory=dict)
    furnaces: set[str] = field(default_factory=set)  # any machines that run loads
    has_sizes: bool = False  # some table says how much room work takes in a load
    exact_families: bool = False

    def family(self, text: str, used: Lookup) -> str:
        """As the operations spell it."""
        found = () if self.exact_families else used.find(text)
        return min(found) if len(found) == 1 else as_id(text)

    def real(self) -> list[str]:
        return [machine for machine in self.ids if machine != NO_MACHINE]

    def named(self, table: Table, row: Row, spellings: Spellings) -> list[str] | None:
        """Those in a row's machine cell. None if it is empty, or stands for every machine."""
        text = table.text(row, "machine")
        if as_id(text) in self.ids:
            return [as_id(text)]
        if not text or says(text, "every"):
            return None
        parts = [part.strip() for part in text.replace("|", ",").replace(";", ",").split(",")]
        may_be_list = len(parts) > 1 and table.options.machine_lists != "whole"
        known = Lookup([*self.ids, *self.known] if may_be_list else ())
        names = parts if all(map(known.find, parts)) else [text]
        return [spellings.of(name, table, row, "machine") for name in names]

    def confirm(self, table: Table, row: Row, field: str | None, names: Iterable[str]) -> None:
        """A slip in a machine's name would otherwise put this row on a machine of its own."""
        for name in () if table.inquiry.is_converted else names:
            if name not in self.ids and name not in self.known:
                self.known.add(name)
                cause = f"no other table has the machine {name[:80]!r}{suggestion(name, self.ids)}"
                table.ask(
                    row, field, cause, answer("it is a further machine", "extra_machines", name)
                )

    def read_properties(self, times: TimeReader, row: Row, machine: str) -> None:
        """From a row of the table of machines, or of the routing."""
        table = times.table

        def settle(stated: dict[str, _Value], name: str, value: _Value | None) -> None:
            if value and stated.setdefault(machine, value) != value:
                table.ask(row, name, f"an earlier row gives {machine!r} another")

        if runs_loads := table.value(row, "runs_loads", table.is_yes):
            self.furnaces.add(machine)
            capacity = self._room(times, row)
        else:
            capacity = table.value(row, "capacity", lambda *_: _capacity(times, row))
        settle(self.capacities, "capacity", capacity)
        family = as_id(table.value(row, "initial_family", table.text) or "")
        settle(self.initial_families, "initial_family", family)
        if "calendar" in table:
            with table.going_on(row, "calendar"):
                settle(self.calendars, "calendar", as_id(table.text(row, "calendar")))
            if machine not in self.calendar_cells or table.holds(row, "calendar"):
                self.calendar_cells[machine] = table, row
        pace = self.paces.get(machine, MachinePace())
        stated = _pace(times, row)
        if runs_loads and table.options.capacity == "pieces":
            stated = stated._replace(pieces_per_cycle=None)  # that is the room in its loads
        for name, value in stated._asdict().items():
            if value is not None and getattr(pace, name) not in (None, value):
                table.ask(row, name, f"an earlier row gives {machine!r} another")
            elif value is not None:
                pace = self.paces[machine] = pace._replace(**{name: value})

    def _room(self, times: TimeReader, row: Row) -> int | None:
        table = times.table
        is_in_pieces = table.options.capacity == "pieces"
        room = times.count([row], "pieces_per_cycle" if is_in_pieces else "capacity")
        is_said = self.has_sizes or table.options.capacity or table.inquiry.is_converted
        if room is None and not table.inquiry.is_converted:
            table.ask(row, "runs_loads", "this machine needs a capacity: the room in one load")
        elif room and room >= _MAY_BE_HOURS and not is_said:
            table.ask(
                row,
                "capacity",
                f"with no column 'size', a load of {room} can be of lots or of pieces",
                answer("it counts lots", "capacity", "places"),
                answer("it counts pieces", "capacity", "pieces"),
            )
        return room


def has_furnaces(table: Table) -> bool:
    return any(table.trial(row, "runs_loads", table.is_yes) for row in table.rows)


def settle_capacity(table: Table) -> None:
    if "capacity" in table and table.options.capacity == "pieces":
        table.columns["pieces_per_cycle"] = table.columns.pop("capacity")


def _capacity(times: TimeReader, row: Row) -> int:
    table = times.table
    if says(table.text(row, "capacity"), "unlimited"):
        return ROOM_FOR_ALL
    count = times.number(row, "capacity")
    if count < 1 or count.denominator != 1:
        raise table.fault(row, "capacity", "this is not a number of operations, from 1 up")
    is_said = table.options.capacity or "capacity" in table.chosen or table.inquiry.is_converted
    is_bare = table.concepts("capacity") <= {"capacity", "machine"}
    if count >= _MAY_BE_HOURS and is_bare and not is_said:
        table.ask(
            row,
            "capacity",
            f"a capacity of {count} can be operations at once, pieces or hours",
            answer("it counts operations at once", "capacity", "places"),
            answer("it counts pieces a cycle", "capacity", "pieces"),
            table.skipping(table.columns["capacity"]),
        )
    return int(count)


def _pace(times: TimeReader, row: Row) -> MachinePace:
    table = times.table
    efficiency = table.value(row, "efficiency", lambda *_: _efficiency(times, row))
    if table.vocabulary is not MACHINES:  # in a routing, the others are the step's own
        return MachinePace(efficiency)
    setup, teardown = (table.value(row, it, times.length) for it in ("setup", "teardown"))
    pieces = table.value(row, "pieces_per_cycle", times.number)
    return MachinePace(efficiency, setup, teardown, pieces)


def _efficiency(times: TimeReader, row: Row) -> Fraction:
    """As 80%, 80 or 0.8."""
    number = times.number(row, "efficiency")
    has_sign = "%" in times.table.text(row, "efficiency")
    if not number or (2 < number < 10 and not has_sign):
        raise times.table.fault(row, "efficiency", "this is no efficiency such as 80% or 0.8")
    return number / 100 if has_sign or number >= 10 else number


def pools(table: Table, used: Collection[str]) -> dict[str, list[str]]:
    """The machines of each group that the routing names in place of a machine.

    If the routing knows the machines by another column, such as their names, that one is the id.
    """
    wanted = {likeness(as_id(name)) for name in used}
    columns = table.columns
    others = [at for at in table.header.cells if at not in columns.values()]

    def matches(column: int) -> int:
        return len(wanted & {likeness(as_id(text)) for text in table.cells(column) if text})

    best = max(others, key=matches, default=None)
    if best is None or not matches(best):
        return {}
    keys = [as_id(text) for text in table.cells(best)]
    if len(set(keys)) == len(keys) and all(keys):
        if matches(best) > matches(columns["machine"]):
            table.drop("machine")
            columns["machine"] = best
        return {}
    own = [as_id(text) for text in table.texts("machine")]
    members = defaultdict(list)
    for key, machine in zip(keys, own, strict=True):
        if key and machine:
            members[likeness(key)].append(machine)
    taken = set(map(likeness, own))
    found = {
        name: list(dict.fromkeys(members[key]))
        for name in used
        if (key := likeness(as_id(name))) in members and key not in taken
    }
    if found:
        columns["pool"] = best
        table.inquiry.say(f"These are groups of machines: {cited(found)}.")
    return found
