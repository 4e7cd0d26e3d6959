"""Saves what was said about one export's layout, so that it can be used on the next."""

import json
from dataclasses import replace
from typing import Any

from hgsa_client.errors import InputError, about
from hgsa_client.files.decoding import decode_text
from hgsa_client.tables.options import CHOICES, LISTS, PAIRS, SWITCHES, TEXTS, TableOptions

# The start and the names of files change from day to day, so they are no part of a mapping.
SAVED: dict[str, type] = {
    **dict.fromkeys(PAIRS, dict),
    **dict.fromkeys(LISTS, list),
    **dict.fromkeys(SWITCHES, bool),
    **dict.fromkeys((name for name in (*TEXTS, *CHOICES) if name != "start"), str),
}


def mapping_json(options: TableOptions) -> bytes:
    saved = {name: SAVED[name](value) for name, value in given(options).items()}
    return (json.dumps(saved, indent=2, ensure_ascii=False) + "\n").encode()


def with_mapping(options: TableOptions, data: bytes, name: str) -> TableOptions:
    """What `options` say themselves comes before what the mapping says."""
    with about(name):
        return beneath(options, _parse(data))


def beneath(options: TableOptions, saved: dict[str, Any]) -> TableOptions:
    """Adds what `options` leave open. Lists and pairs are joined."""
    values = saved | given(options)
    for name in PAIRS:
        values[name] = {**saved.get(name, {}), **getattr(options, name)}
    for name in LISTS:
        if name in saved:
            values[name] = list(dict.fromkeys([*saved[name], *getattr(options, name)]))
    if options.per_piece or options.per_lot:
        values |= {name: getattr(options, name) for name in SWITCHES}
    return replace(options, **values)


def given(options: TableOptions) -> dict[str, Any]:
    values = {name: getattr(options, name) for name in SAVED}
    return {name: value for name, value in values.items() if value or value == ""}


def _parse(data: bytes) -> dict[str, Any]:
    try:
        saved = json.loads(decode_text(data).text)
    except (ValueError, RecursionError):
        saved = None
    if not isinstance(saved, dict):
        raise InputError("this is not a mapping, such as --save-mapping writes")
    for name, value in saved.items():
        if name not in SAVED:
            raise InputError(f"a mapping has no {name[:80]!r}, only {', '.join(SAVED)}")
        parts = value.values() if isinstance(value, dict) else value
        has_text = not isinstance(value, dict | list) or all(isinstance(it, str) for it in parts)
        if not (isinstance(value, SAVED[name]) and has_text):
            raise InputError(f"{name!r} cannot be {json.dumps(value)[:80]}")
    return saved
