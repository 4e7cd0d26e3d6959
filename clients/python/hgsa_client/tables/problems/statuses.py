"""Reads whether work is open, running, done or cancelled."""

from functools import lru_cache

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.options import STATUSES
from hgsa_client.tables.vocabulary import name_key, says
from hgsa_client.tables.vocabulary.systems import ErpRule

CLOSED = ("done", "cancelled")

_FURTHEST_FIRST = ("cancelled", "done", "held", "running", "open")
_MEANINGS = {
    "open": "it has not begun, and is to be planned",
    "running": "it has begun",
    "done": "it is finished",
    "cancelled": "it is not to be planned",
}


def status_of(table: Table, row: Row, field: str = "status") -> str | None:
    """One of `STATUSES`. None if the cell is empty, or has been asked about."""
    text = table.value(row, field, table.text)
    if not text:
        return None
    if status := _told(table, text) or _of_system(table, text) or _in_plain_words(text):
        return status
    ways = (answer(meaning, "statuses", f"{text}={it}") for it, meaning in _MEANINGS.items())
    table.ask(
        row, field, f"{text[:80]!r} is no known status", *ways, *table.ways_on(row, field)[:1]
    )
    return None


def _told(table: Table, text: str) -> str | None:
    told = table.options.statuses.items()
    return next((status for name, status in told if name_key(name) == name_key(text)), None)


def _of_system(table: Table, text: str) -> str | None:
    if table.export is None:
        return None
    codes = text.split() if table.follows(ErpRule.STATUS_CODES) else [text]
    found = {table.export.statuses.get(name_key(code)) for code in codes}
    furthest = next((status for status in _FURTHEST_FIRST if status in found), None)
    return furthest if furthest in STATUSES else None


@lru_cache(maxsize=256)
def _in_plain_words(text: str) -> str | None:
    return next((status for status in STATUSES if says(text, status)), None)
