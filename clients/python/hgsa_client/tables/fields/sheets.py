"""Decides which of a workbook's sheets hold the routing and the downtime."""

import re

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Sheet, listed
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.vocabulary import DOWNTIME, RESULT, ROUTING, name_key
from hgsa_client.tables.options import TableOptions

_CERTAIN_NAME = re.compile(r"downtime|stillstand|停机")
_LIKELY_NAME = re.compile(
    r"down|maint|break|outage|unavail|holiday|closed|wartung|ausfall|pause"
    r"|^(?:sheet|tabelle|feuil|hoja|foglio|blad|лист)\d*$"
)


def choose_sheet(sheets: list[Sheet], finder: HeaderFinder, wanted: str | None, flag: str) -> Sheet:
    if wanted is not None:
        return _named(sheets, wanted, flag)
    fitting = [sheet for sheet in sheets if finder.fits(sheet)]
    visible = [sheet for sheet in fitting if not sheet.hidden]
    if len(visible) > 1 or (fitting and not visible):
        names = listed(sheet.name for sheet in visible or fitting)
        cause = "several sheets have" if visible else "only hidden sheets have"
        raise InputError(f"{sheets[0].file}: {cause} the columns: {names}. Choose with {flag} NAME")
    # If none fits, the nearest one gives the most useful complaint about its headers.
    return visible[0] if visible else max(sheets, key=lambda sheet: finder.count(sheet.rows))


def routing_and_downtime(sheets: list[Sheet], options: TableOptions) -> tuple[Sheet, list[Sheet]]:
    routing = choose_sheet(sheets, HeaderFinder(ROUTING, options.columns), options.sheet, "--sheet")
    others = [sheet for sheet in sheets if sheet is not routing]
    if options.downtime_sheet == "" or (options.downtime_sheet and options.downtime):
        return routing, []
    if options.downtime_sheet:
        return routing, [_named(sheets, options.downtime_sheet, "--downtime-sheet")]
    return routing, [sheet for sheet in others if _holds_downtime(sheet, options)]


def _holds_downtime(sheet: Sheet, options: TableOptions) -> bool:
    name = name_key(sheet.name or "")
    if sheet.hidden or any(
        HeaderFinder(kind, options.columns).fits(sheet) for kind in (ROUTING, RESULT)
    ):
        return False
    if _CERTAIN_NAME.search(name):
        return True
    if not HeaderFinder(DOWNTIME, options.columns).fits(sheet):
        return False
    if _LIKELY_NAME.search(name):
        return True
    # A sheet of shifts has the same columns, and means the opposite.
    raise InputError(
        f"{sheet.place} has machines and times. If they are downtime, name the sheet "
        "with --downtime-sheet NAME; if not, pass --downtime-sheet ''"
    )


def _named(sheets: list[Sheet], wanted: str, flag: str) -> Sheet:
    if sheets[0].name is None:
        raise InputError(f"{flag} is for workbooks, and {sheets[0].file} is a text file")
    for sheet in sheets:
        if (sheet.name or "").strip().casefold() == wanted.strip().casefold():
            return sheet
    names = listed(sheet.name for sheet in sheets)
    raise InputError(f"{sheets[0].file} has no sheet {wanted!r} with anything in it, only {names}")
