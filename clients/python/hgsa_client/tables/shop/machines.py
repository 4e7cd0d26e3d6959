"""Reads each machine's capacity, calendar and initial family, and the pools that they form."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.ids import Lookup, Spellings, as_id, likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import says

NO_MACHINE = "(no machine)"
ROOM_FOR_ALL = 1_000_000
PROPERTIES = ("capacity", "calendar", "initial_family")


@dataclass
class Machines:
    ids: dict[str, None]  # an ordered set
    capacities: dict[str, int] = field(default_factory=dict)
    calendars: dict[str, str] = field(default_factory=dict)  # as the cell has it
    initial_families: dict[str, str] = field(default_factory=dict)
    families: dict[str, set[str]] = field(default_factory=dict)  # of the work that each can run
    exact_families: bool = False
    whole_ids: bool = False  # no cell is a list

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
        known = Lookup(self.ids if len(parts) > 1 and not self.whole_ids else ())
        names = parts if all(map(known.find, parts)) else [text]
        return [spellings.of(name, table, row, "machine") for name in names]

    def read_properties(self, times: TimeReader, row: Row, machine: str) -> None:
        """From a row of the table of machines, or of the routing."""
        table = times.table
        capacity = table.value(row, "capacity", lambda row, _: _capacity(times, row))
        if capacity and self.capacities.setdefault(machine, capacity) != capacity:
            table.doubt(row, "capacity", f"an earlier row gives {machine!r} another")
        for name, stated in ("calendar", self.calendars), ("initial_family", self.initial_families):
            read = table.text if name == "calendar" else table.optional
            with table.unless_unreadable(name):
                if (text := as_id(read(row, name))) and stated.setdefault(machine, text) != text:
                    raise table.fault(row, name, f"an earlier row gives {machine!r} another")

    def remarks(self) -> Iterator[str]:
        several = [
            (it, self.capacities[it]) for it in self.real() if self.capacities.get(it, 1) > 1
        ]
        if several:
            yield (
                "Operations that can run at once: "
                + ", ".join(f"{count:,} on {machine!r}" for machine, count in several[:8])
                + f"{', and so on' * (len(several) > 8)}. "
                "If these figures are hours or pieces, pass --column capacity=."
            )


def _capacity(times: TimeReader, row: Row) -> int:
    if says(times.table.text(row, "capacity"), "unlimited"):
        return ROOM_FOR_ALL
    count = times.number(row, "capacity")
    if count < 1 or count.denominator != 1:
        raise times.table.fault(row, "capacity", "this is not a number of operations, from 1 up")
    return int(count)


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
            columns["machine"] = best
        return {}
    own = [as_id(text) for text in table.cells(columns["machine"])]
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
        table.notes.append(
            f"Any of their machines in {table.sheet.place} can do the work of {listed(found)}."
        )
    return found
