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
from hgsa_client.formats.reading import Format, detect_format
from hgsa_client.tables.mapping import mapping_json, with_mapping
from hgsa_client.tables.options import CHOICES, FILES, NamedBytes, TableOptions, flag_for
from hgsa_client.tables.problems.preview import Preview, previews
from hgsa_client.ticks import Clock

MAX_BYTES = 64 * 2**20
TOO_LARGE = f"The dashboard takes files of up to {MAX_BYTES // 2**20} MiB."

_TEXT_OPTIONS = [
    field.name
    for field in fields(TableOptions)
    if field.name not in ("columns", "skip_sheets", "per_piece", *FILES)
]
_FILES = (*FILES, "mapping")
_LABELS = {
    "unit": "Unit of times",
    "start": "The plan starts",
    "timezone": "Time zone",
    "sheet": "Routing sheet",
    "order": "Order comes from",
    "repeats": "Repeated operations",
    "zero_wait_after": "0-wait after",
    "decimal": "Decimal mark",
    "matrix": "Times across a row",
    "skip_sheets": "Sheets to skip",
}
_EXAMPLES = {
    "skip_sheets": "Old / Notes",
    "unit": "h",
    "start": "2026-03-02 06:00",
    "timezone": "UTC",
    "encoding": "cp1250",
}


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
        for name in (*_TEXT_OPTIONS, "skip_sheets", "format")
    ]


def file_fields() -> list[dict[str, object]]:
    return [
        {"name": name, "label": f"{name.capitalize()} file", "flag": flag_for(name)}
        for name in _FILES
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
    """The example if no file is named."""
    if "file" not in query:
        problem = example_problem()
        return LoadedProblem(problem, Clock.of(problem), "json")
    data, table = _unpack(query, body)
    options = ReadOptions(
        format=cast(Format | None, query.get("format") or None),
        encoding=table.encoding,
        no_wait="no_wait" in query,
        table=table,
    )
    return parse_problem(data, query["file"], options)


def columns(query: QueryParams, body: bytes) -> list[Preview]:
    data, options = _unpack(query, body)
    name = query.get("file", "")
    if (query.get("format") or detect_format(data, name, options.encoding)) != "table":
        raise InputError(f"{name} is not a table, so it has no columns")
    return previews(data, name, options)


def mapping(query: QueryParams, body: bytes) -> bytes:
    return mapping_json(_unpack(query, body)[1])


def _unpack(query: QueryParams, body: bytes) -> tuple[bytes, TableOptions]:
    """Other files follow the problem's in the body. "shifts_at" says where "shifts" begins."""
    begins = []
    for kind in _FILES:
        names, places = query.getlist(kind), query.getlist(f"{kind}_at")
        if len(names) != len(places) or not all(it.isdecimal() and len(it) < 10 for it in places):
            raise InputError(f"the request does not say where the {kind} file begins")
        if len(names) > 1 and kind != "downtime":
            raise InputError(f"there is just one {kind} file")
        begins += [(int(place), kind, name) for name, place in zip(names, places, strict=True)]
    begins.sort(key=lambda begin: begin[0])
    edges = [*(place for place, _, _ in begins), len(body)]
    values: dict[str, Any] = {"downtime": []}
    for (start, kind, name), end in zip(begins, edges[1:], strict=True):
        file = NamedBytes(name, body[start:end])
        values[kind] = [*values[kind], file] if kind == "downtime" else file
    saved = values.pop("mapping", None)
    for name in _TEXT_OPTIONS:
        if text := query.get(name, "").strip():
            # An empty box means the default, so "none" is typed as on the command line.
            values[name] = "" if text == '""' else text
    options = TableOptions(
        columns=_columns(query.get("columns", "")),
        skip_sheets=[it.strip() for it in query.get("skip_sheets", "").split("/") if it.strip()],
        per_piece="per_piece" in query,
        **values,
    )
    return body[: edges[0]], with_mapping(options, saved.data, saved.name) if saved else options


def _columns(lines: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    for line in filter(str.strip, lines.splitlines()):
        field, equals, header = map(str.strip, line.partition("="))
        if not equals or field in columns:
            raise InputError(f"--column takes one field=header a line, each field once: {line!r}")
        columns[field] = header
    return columns
