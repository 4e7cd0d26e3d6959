"""Tells the user how a table was understood, so that no assumption is silent."""

import re
from collections.abc import Collection, Iterable, Iterator
from string import digits

from hgsa_client.tables.cells.grid import listed
from hgsa_client.tables.fields.headers import split_header
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.vocabulary import name_key
from hgsa_client.tables.options import TableOptions
from hgsa_client.ticks import Clock
from hgsa_client.ticks.dates import zone_text

_ADDS_TO_DURATION = re.compile(r"setup|changeover|rust|qty|quantity|menge|lotsize|batchsize")
_MOST_NOTES = 20


def about_columns(table: Table) -> Iterator[str]:
    renamed = [
        f"{table.name(field)!r} as {field}"
        for field in sorted(table.columns, key=table.columns.__getitem__)
        if name_key(split_header(table.name(field))[0]) != name_key(field)
    ]
    if renamed:
        yield f"Read {', '.join(renamed)}."
    if unused := table.unused():
        yield f"Columns not used: {', '.join(repr(name[:80]) for name in unused)}."
    if any(_ADDS_TO_DURATION.search(name_key(name)) for name in unused):
        yield (
            f"The column {table.name('duration')!r} was taken as each operation's whole time: "
            "no set-up time is added, and no quantity multiplies it."
        )


def about_machines(machines: Collection[str]) -> Iterator[str]:
    if lists := [machine for machine in machines if _looks_like_a_list(machine, machines)]:
        yield f"Read as one machine each: {listed(lists)}. For a choice, give each machine a row."


def _looks_like_a_list(machine: str, machines: Collection[str]) -> bool:
    """It holds another machine's id, or ids that differ only in their number: "M1/M2"."""
    first, *others = (part.strip() for part in re.split("[,;/]| or ", machine))
    family = first.rstrip(digits)
    return "|" in machine or any(
        other in machines or (family and other.rstrip(digits) == family) for other in others
    )


def about_zone(clock: Clock, options: TableOptions) -> Iterator[str]:
    if options.start and clock.zone is None and (start := clock.moment(0)):
        yield (
            f"Clock times are in this computer's time zone ({zone_text(start)} at the start). "
            "Name another with --timezone."
        )


def brief(notes: Iterable[str]) -> tuple[str, ...]:
    distinct = tuple(dict.fromkeys(notes))
    more = len(distinct) - _MOST_NOTES
    return (*distinct[:_MOST_NOTES], f"And {more} more such notes.") if more > 1 else distinct
