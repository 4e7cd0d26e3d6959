"""Tells the user in a few lines how the tables were understood."""

from collections.abc import Iterator

from hgsa_client.tables.cells.grid import cited
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.vocabulary import ROUTING, SETTINGS, name_key, split_header
from hgsa_client.text.wording import counted
from hgsa_client.ticks import Clock
from hgsa_client.ticks.dates import zone_text
from hgsa_client.ticks.zones import local_zone_name


def report(tables: list[Table], inquiry: Inquiry, clock: Clock) -> tuple[str, ...]:
    """At most five lines."""
    tables = [table for table in tables if table.rows and table.vocabulary is not SETTINGS]
    for table in tables:
        for row in table.skipped:
            inquiry.pass_over("row", f"{row.number}: {' '.join(row.cells.values())[:40]}")
    renamed = [it for table in tables for it in _renamed(table)]
    notes = dict.fromkeys(note for table in tables for note in table.sheet.notes)
    lines = (
        _sources(tables),
        f"Read {', '.join(renamed)}." if renamed else "",
        " ".join([*notes, *inquiry.readings]),
        f"Not used: {'; '.join(unused)}." if (unused := phrases(inquiry.unused)) else "",
        _about_zone(clock, inquiry),
    )
    return tuple(filter(None, lines))


def phrases(kinds: dict[str, dict[str, None]]) -> tuple[str, ...]:
    """Such as "columns 'Note', 'Price'"."""
    return tuple(
        f"{kind}{'s' * (len(names) > 1 and not kind.endswith((' of', ' to')))} {cited(names)}"
        for kind, names in kinds.items()
        if names
    )


def _sources(tables: list[Table]) -> str:
    def source(table: Table) -> str:
        sheet, export = table.sheet, table.export
        place = sheet.file if sheet.name is None else f"sheet {sheet.name!r}"
        system = f"{export.system} {export.name}, " if export else ""
        return f"{table.vocabulary.kind} from {place} ({system}{counted(len(table.rows), 'row')})"

    is_plain = all(table.vocabulary is ROUTING and not table.export for table in tables)
    return "" if is_plain else f"Read {', '.join(map(source, tables))}."


def _renamed(table: Table) -> Iterator[str]:
    for field in sorted(table.columns, key=table.columns.__getitem__):
        is_own = name_key(split_header(table.name(field))[0]) == name_key(field)
        if not is_own and (table.vocabulary is ROUTING or table.is_guess(field)):
            yield f"{table.name(field)!r} as {table.vocabulary.prefix}{field}"


def _about_zone(clock: Clock, inquiry: Inquiry) -> str:
    if not (inquiry.options.start and clock.zone is None and (start := clock.moment(0))):
        return ""
    return f"Clock times are in this computer's time zone, {local_zone_name() or zone_text(start)}."
