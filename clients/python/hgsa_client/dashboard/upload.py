"""A request to solve: the files in its body, and the settings in its query string."""

import math
from dataclasses import fields
from typing import Any, cast, get_args

from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request

from hgsa_client.errors import InputError
from hgsa_client.example import example_problem
from hgsa_client.formats import LoadedProblem, ReadOptions, parse_problem
from hgsa_client.formats.reading import Format
from hgsa_client.tables.options import CHOICES, FILES, NamedBytes, TableOptions, flag_for
from hgsa_client.ticks import Clock

MAX_BYTES = 64 * 2**20
TOO_LARGE = f"The dashboard takes files of up to {MAX_BYTES // 2**20} MiB."

_TEXT_OPTIONS = [
    field.name
    for field in fields(TableOptions)
    if field.name not in ("columns", "skip_sheets", "per_piece", *FILES)
]
_LABELS = {
    "unit": "Unit of times",
    "start": "The plan starts",
    "timezone": "Time zone",
    "sheet": "Routing sheet",
    "order": "Order comes from",
    "repeats": "Repeated operations",
    "zero_wait_after": "0-wait after",
    "decimal": "Decimal mark",
}
_EXAMPLES = {"unit": "h", "start": "2026-03-02 06:00", "timezone": "UTC", "encoding": "cp1250"}


def form_fields() -> list[dict[str, object]]:
    """The one-line options, for the page to offer beside the flags that messages name."""
    choices = {"format": get_args(Format), **CHOICES}
    return [
        {
            "name": name,
            "label": _LABELS.get(name, name.replace("_", " ").capitalize()),
            "flag": flag_for(name),
            "choices": choices.get(name),
            "example": _EXAMPLES.get(name),
        }
        for name in (*_TEXT_OPTIONS, "format")
    ]


async def read_body(request: Request) -> bytes:
    if int(request.headers.get("content-length", 0)) > MAX_BYTES:
        raise HTTPException(413, TOO_LARGE)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BYTES:
            raise HTTPException(413, TOO_LARGE)
    return bytes(body)


def time_limit(query: QueryParams) -> float:
    text = query.get("time_limit", "")
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise InputError(f"the time limit must be a number of seconds above 0, not {text!r}")
    return seconds


def load(query: QueryParams, body: bytes) -> LoadedProblem:
    """The example if no file is named. A downtime file follows the problem's in the body."""
    if "file" not in query:
        problem = example_problem()
        return LoadedProblem(problem, Clock.of(problem), "json")
    downtime = None
    if "downtime" in query:
        split = query.get("downtime_at", "")
        if not split.isdecimal() or len(split) > len(str(MAX_BYTES)):
            raise InputError("the request does not say where the downtime file begins")
        body, downtime = body[: int(split)], NamedBytes(query["downtime"], body[int(split) :])
    typed: dict[str, Any] = {
        name: query[name].strip() for name in _TEXT_OPTIONS if query.get(name, "").strip()
    }
    # An empty box means the default, so "none" is typed as on the command line.
    typed = {name: "" if text == '""' else text for name, text in typed.items()}
    table = TableOptions(columns=_columns(query.get("columns", "")), downtime=downtime, **typed)
    options = ReadOptions(
        format=cast(Format | None, query.get("format") or None),
        encoding=table.encoding,
        no_wait="no_wait" in query,
        table=table,
    )
    return parse_problem(body, query["file"], options)


def _columns(lines: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    for line in filter(str.strip, lines.splitlines()):
        field, equals, header = map(str.strip, line.partition("="))
        if not equals or field in columns:
            raise InputError(f"--column takes one field=header a line, each field once: {line!r}")
        columns[field] = header
    return columns
