"""Reads the answers that a workbook gives itself, as rows of its sheet of settings."""

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Setting, answer, flag_for
from hgsa_client.tables.cells.grid import Row, Sheet, Unreadable
from hgsa_client.tables.fields.ids import suggestion
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.mapping import SAVED, beneath, given
from hgsa_client.tables.options import CHOICES, SWITCHES, TableOptions
from hgsa_client.tables.vocabulary import SETTINGS, name_key, read_words, says

# The time zone is a setting of the plan itself, which the problem keeps.
_OPTIONS = {name_key(flag_for(option)): option for option in SAVED if option != "timezone"}
_NAMES = [
    *(flag_for(option).removeprefix("--").replace("-", " ") for option in _OPTIONS.values()),
    *("start", "time zone", "objective", "plan earliest start", "tick length"),
]
_RULES = {"start", "shift", "calendar", "break", "holiday", "efficiency", "capacity", "setup"}
_RULES |= {"wait", "move", "due", "unit", "zone", "weekday", "person"}


def take_answers(sheet: Sheet, inquiry: Inquiry) -> None:
    """Flags and a mapping come before them."""
    stated = TableOptions()
    for row in sheet.rows:
        name, *values = row.cells.values()
        if not values or SETTINGS.meaning(name):
            continue
        if option := _OPTIONS.get(name_key(name)):
            try:
                stated = _with_row(stated, option, values[0])
            except InputError as error:
                inquiry.ask(f"{sheet.place}, row {row.number}: {error}")
        else:
            _doubt(sheet, row, inquiry)
    inquiry.options = beneath(inquiry.options, given(stated))


def _with_row(options: TableOptions, option: str, text: str) -> TableOptions:
    if isinstance(text, Unreadable):
        raise InputError(text)
    if option not in SWITCHES:
        value = text.casefold() if option in CHOICES else "" if text in ("''", '""') else str(text)
        return options.with_setting(Setting(option, value))
    if not (says(text, "yes") or says(text, "no")):
        raise InputError(f"{text[:80]!r} is neither yes nor no")
    return options.with_setting(Setting(option)) if says(text, "yes") else options


def _doubt(sheet: Sheet, row: Row, inquiry: Inquiry) -> None:
    name = next(iter(row.cells.values()))
    words, slip = read_words(name), suggestion(name.casefold(), _NAMES)
    if words.concepts & {"setting", "harmless", "party"}:
        return
    if not (slip or words.unit or words.concepts & _RULES):
        inquiry.pass_over("setting", name)
    elif any(
        name_key(it.removeprefix("settings:")) == name_key(name)
        for it in inquiry.options.skip_columns
    ):
        inquiry.leave_out("setting", name)
    else:
        inquiry.ask(
            f"{sheet.place}, row {row.number}: there is no setting {name[:80]!r}{slip}",
            answer("leave it out", "skip_columns", f"settings:{name}"),
        )
