"""Reads what holds for a whole plan: from flags, else from columns that have one value."""

from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from fractions import Fraction
from zoneinfo import ZoneInfo

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.tables.cells.grid import Row, Sheet
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.vocabulary import SETTINGS
from hgsa_client.ticks.amounts import parse_amount
from hgsa_client.ticks.clock import NANOSECOND, Clock
from hgsa_client.ticks.dates import locate, parse_written, parse_zone
from hgsa_client.ticks.zones import local_zone_name

_LONGEST_TICK = 315_576_000_000  # seconds, as in a protobuf Duration


def as_columns(sheet: Sheet) -> Sheet | None:
    """A sheet with a setting's name and its value on each row, turned so that each is a column."""
    names: dict[int, str] = {}
    rows = []
    for row in sheet.rows:
        name, *values = row.cells.values()
        if values and SETTINGS.meaning(name):
            rows.append(Row(row.number, {len(names): values[0]}))
            names[len(names)] = name
    return replace(sheet, rows=[Row(0, names), *rows], rearranged=True) if rows else None


def setting(table: Table, field: str) -> tuple[Row, str] | None:
    """The one value of a column, which may stand in any of its rows."""
    rows = [row for row in table.rows if table.text(row, field)] if field in table else []
    for row in rows:
        if table.text(row, field) != table.text(rows[0], field):
            raise table.fault(
                row, field, f"this holds for the whole plan, but row {rows[0].number} differs"
            )
    return (rows[0], table.text(rows[0], field)) if rows else None


def stated_tick(table: Table) -> Fraction | None:
    if (found := setting(table, "tick_length")) is None:
        return None
    with table.at(found[0], "tick_length"):
        tick = parse_amount(found[1], "s", None, decimal=".")
        if not 0 < tick <= _LONGEST_TICK or tick % NANOSECOND:
            raise InputError(f"a tick cannot be {found[1]!r} long")
    return tick


def stated_zone(table: Table) -> tzinfo | None:
    with table.inquiry.going_on():
        if found := setting(table, "time_zone"):
            with table.at(found[0], "time_zone"):
                return parse_zone(found[1])
    return None


def origin_and_zone(
    options: TableOptions, table: Table | None = None, stated: tzinfo | None = None
) -> tuple[datetime | None, tzinfo | None]:
    """An offset in --start or in the time origin is also the zone, unless one is named."""
    zone = parse_zone(options.timezone) if options.timezone else stated
    if options.start is not None:
        try:
            origin, offset = _parse_origin(options.start, zone, options.date_order)
        except QuestionsError:
            raise
        except InputError as error:
            raise InputError(f"--start: {error}") from None
        return origin, zone or offset
    if table and (found := setting(table, "time_origin")):
        with table.at(found[0], "time_origin"):
            origin, offset = _parse_origin(found[1], zone, options.date_order)
        # Where the computer's zone agrees it is the better one, as it knows daylight saving.
        return origin, zone or (None if _is_local(origin, offset) else offset)
    return None, zone


def zone_name(zone: tzinfo | None) -> str | None:
    """The IANA name, which calendars need, if it has one. None is this computer's zone."""
    if zone is None:
        return local_zone_name()
    if isinstance(zone, ZoneInfo):
        return zone.key
    if (hours := (zone.utcoffset(None) or timedelta()) / timedelta(hours=1)) in range(-12, 15):
        return f"Etc/GMT{-int(hours):+}" if hours else "UTC"  # these names count westward
    return None


def _is_local(moment: datetime, offset: tzinfo | None) -> bool:
    local = Clock(Fraction(1), moment).moment(0)
    return offset is None or (local is not None and local.utcoffset() == offset.utcoffset(None))


def _parse_origin(
    text: str, zone: tzinfo | None, date_order: str | None
) -> tuple[datetime, tzinfo | None]:
    written = parse_written(text, date_order)
    # A bare clock time would be another moment tomorrow, and a saved plan would be misplaced.
    if written is None or written.day is None:
        raise InputError(f"{text!r} is not a date and time such as '2026-03-02 06:00'")
    return locate(written.day, written, zone), written.offset
