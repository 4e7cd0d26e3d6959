"""The form's fields, one for each option of the reader, and the options that they hold."""

import json
from contextlib import suppress
from typing import get_args

from starlette.datastructures import QueryParams

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Setting, flag_for
from hgsa_client.formats.reading import Format
from hgsa_client.tables.mapping import SAVED
from hgsa_client.tables.options import CHOICES, FILES, LISTS, PAIRS, SWITCHES, TEXTS, TableOptions

FILE_FIELDS = (*FILES, "mapping")

# Any other matters only as the answer to a question, so it is out of sight until it is set.
_EVERYDAY = ("columns", *FILE_FIELDS, "unit", "start", "timezone")
_LABELS = {
    **{name: f"{name.capitalize()} file" for name in FILE_FIELDS},
    "columns": "Column mapping",
    "unit": "Unit of times",
    "start": "The plan starts",
    "timezone": "Time zone",
    "sheet": "Routing sheet",
    "order": "Order comes from",
    "repeats": "Repeated operations",
    "zero_wait_after": "0-wait after",
    "decimal": "Decimal mark",
    "matrix": "Times across a row",
    "per_piece": "Times are for one piece",
    "per_lot": "Times are for the lot",
    "no_wait": "0-wait job shop",
}
_HINTS = {
    **dict.fromkeys((*LISTS, *PAIRS), "one on each line"),
    "columns": "field=header on each line:\nmachine=Work centre\nduration=Run time",
    "unit": "such as h",
    "start": "such as 2026-03-02 06:00",
    "timezone": "such as UTC",
    "encoding": "such as cp1250",
}


def form_fields() -> list[dict[str, object]]:
    choices = {**CHOICES, "format": get_args(Format)}
    kinds = {
        **dict.fromkeys((*PAIRS, *LISTS), "lines"),
        **dict.fromkeys(FILE_FIELDS, "file"),
        **dict.fromkeys(TEXTS, "text"),
        **dict.fromkeys((*SWITCHES, "no_wait"), "switch"),
        **dict.fromkeys(choices, "choice"),
    }
    return [
        {
            "name": name,
            "kind": kinds[name],
            "label": _LABELS.get(name, name.replace("_", " ").capitalize()),
            "flag": flag_for(name),
            "choices": choices.get(name),
            "hint": _HINTS.get(name, ""),
            "everyday": name in _EVERYDAY,
            "saved": name in SAVED,
        }
        for name in dict.fromkeys((*_EVERYDAY, *kinds))
    ]


def stated_options(form: QueryParams) -> TableOptions:
    """All but the files."""
    settings = [Setting(name) for name in SWITCHES if name in form]
    for name in (*TEXTS, *CHOICES, *LISTS, *PAIRS):
        lines = (line.strip() for line in form.get(name, "").split("\n"))
        settings += [Setting(name, _value(name, line)) for line in lines if line]
    options, named = TableOptions(), set[str]()
    for setting in settings:
        options = options.with_setting(setting)
        if setting.option == "columns":
            if (field := (setting.value or "").partition("=")[0]) in named:
                raise InputError(f"--column names two columns for {field!r}")
            named.add(field)
    return options


def _value(option: str, line: str) -> str:
    """What a plain line cannot hold, such as nothing or a line break, is quoted as in JSON."""
    if line.startswith('"'):
        with suppress(ValueError):
            return str(json.loads(line))
    return "=".join(map(str.strip, line.split("=", 1))) if option == "columns" else line
