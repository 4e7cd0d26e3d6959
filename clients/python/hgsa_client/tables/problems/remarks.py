"""Tells the user how the tables were understood, so that no assumption is silent."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from hgsa_client.tables.cells.grid import listed
from hgsa_client.tables.fields.sheets import Book
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.vocabulary import (
    ORDERS,
    ROUTING,
    SETTINGS,
    name_key,
    read_words,
    split_header,
)
from hgsa_client.tables.options import TableOptions
from hgsa_client.ticks import Clock
from hgsa_client.ticks.dates import zone_text
from hgsa_client.wording import counted

_PARTICULARS = re.compile(r"'[^']*'|\"[^\"]*\"|\d")
_MOST_OF_A_KIND = 3
# The fields whose loss changes a plan most, what they are called, and the words that hint at them.
_WEIGHTY = {
    "quantity": ("a quantity", {"quantity", "piece", "count", "size"}),
    "setup": ("a setup time", {"setup"}),
    "due": ("a due date", {"due"}),
}


def about_columns(table: Table) -> Iterator[str]:
    if renamed := _renamed(table):
        yield f"Read {renamed}."
    if unused := table.unused():
        yield f"Columns not used: {', '.join(repr(name[:80]) for name in unused)}."
    yield from _about_lookalikes(table)


def about_book(book: Book) -> Iterator[str]:
    """The tables beside the routing."""
    for table in book.read:
        if table.rows and table.vocabulary is not SETTINGS:
            kind = table.vocabulary.kind
            verb = "comes" if kind in ("downtime", "progress") else "come"
            details = [counted(len(table.rows), "row")]
            details += [f"with {renamed}"] if (renamed := _renamed(table, guesses=True)) else []
            details += [f"without {listed(unused)}"] if (unused := table.unused()) else []
            yield f"{kind.capitalize()} {verb} from {table.sheet.place}: {', '.join(details)}."
        yield from _about_lookalikes(table) if table.vocabulary is ORDERS else ()
        yield from table.remarks()
    yield from book.notes
    if unread := [sheet.name for sheet in book.unused()]:
        yield f"Sheets not used: {listed(unread)}."


def _renamed(table: Table, *, guesses: bool = False) -> str:
    return ", ".join(
        f"{table.name(field)!r} as {field}"
        for field in sorted(table.columns, key=table.columns.__getitem__)
        if name_key(split_header(table.name(field))[0]) != name_key(field)
        and (table.is_guess(field) or not guesses)
    )


def _about_lookalikes(table: Table) -> Iterator[str]:
    for field, (noun, hints) in _WEIGHTY.items():
        is_open = field in table.vocabulary.fields and field not in (*table.columns, *table.chosen)
        names = [name for name in table.unused() if read_words(name).concepts & hints]
        if is_open and names and (field != "quantity" or not _is_ordered(table)):
            yield (
                f"{listed(names)} may be {noun}, but was left out. "
                f"To use it, pass {table.flag(field)}HEADER."
            )


def _is_ordered(table: Table) -> bool:
    """A routing's quantity is dropped for that of the orders."""
    return table.vocabulary is ROUTING and bool(table.named_like("quantity"))


def about_zone(clock: Clock, options: TableOptions) -> Iterator[str]:
    if options.start and clock.zone is None and (start := clock.moment(0)):
        yield (
            f"Clock times are in this computer's time zone ({zone_text(start)} at the start). "
            "Name another with --timezone."
        )


def brief(notes: Iterable[str]) -> tuple[str, ...]:
    """Each once, and only the first few of those that differ in nothing but ids and figures."""
    kinds: Counter[str] = Counter()
    distinct, kept = dict.fromkeys(notes), []
    for note in distinct:
        kinds[kind := _PARTICULARS.sub("", note)] += 1
        if kinds[kind] <= _MOST_OF_A_KIND:
            kept.append(note)
    more = len(distinct) - len(kept)
    return (*kept, f"And {more:,} more such notes.") if more else tuple(kept)
