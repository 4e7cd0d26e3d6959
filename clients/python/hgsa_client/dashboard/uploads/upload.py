"""A request to solve: its body has the files and the form, and its query string says where."""

import math
from dataclasses import replace
from typing import Any, NamedTuple, cast

from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request

from hgsa_client.dashboard.uploads.asking import preview_within, questions_within
from hgsa_client.dashboard.uploads.example import example_problem
from hgsa_client.dashboard.uploads.fields import FILE_FIELDS, stated_options
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.formats import LoadedProblem, ReadOptions, parse_problem
from hgsa_client.formats.reading import Format, detect_format
from hgsa_client.tables.mapping import mapping_json, with_mapping
from hgsa_client.tables.options import NamedBytes
from hgsa_client.tables.problems.preview import Preview, previews
from hgsa_client.tables.sheets.own import plan_as_problem
from hgsa_client.ticks import Clock

MAX_BYTES = 64 * 2**20
TOO_LARGE = f"The dashboard takes files of up to {MAX_BYTES // 2**20} MiB."


class Upload(NamedTuple):
    name: str
    data: bytes
    options: ReadOptions


async def read_body(request: Request) -> bytes:
    if int(request.headers.get("content-length", 0)) > MAX_BYTES:
        raise HTTPException(413, TOO_LARGE)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BYTES:
            raise HTTPException(413, TOO_LARGE)
    return bytes(body)


def is_above_zero(text: str) -> bool:
    try:
        return 0 < float(text) < math.inf
    except ValueError:
        return False


def seconds_in(text: str) -> float:
    if not is_above_zero(text):
        raise InputError(f"the time limit must be a number of seconds above 0, not {text!r}")
    return float(text)


def load(query: QueryParams, body: bytes) -> tuple[LoadedProblem, Upload | None]:
    """The example if no file is named."""
    if "file" not in query:
        problem = example_problem()
        return LoadedProblem(problem, Clock.of(problem)), None
    return parsed(file := _unpack(query, body)), file


def parsed(file: Upload) -> LoadedProblem:
    try:
        return parse_problem(file.data, file.name, file.options)
    except QuestionsError as error:
        raise questions_within(error, file.options.table.columns) from None
    except InputError as error:
        if str(error) == str(plan_as_problem(file.name)):
            advice = "Choose its workbook in its place, and then add it as a saved plan"
            raise InputError(f"{file.name} is a plan, not a problem. {advice}") from None
        raise


def with_plan(query: QueryParams, body: bytes) -> tuple[Upload, NamedBytes]:
    if (plan := parts_of(query, body)[1].get("plan")) is None:
        raise InputError("the request has no saved plan")
    return _unpack(query, body), plan


def columns(query: QueryParams, body: bytes) -> list[Preview]:
    name, data, options = _unpack(query, body)
    if (options.format or detect_format(data, name, options.encoding)) != "table":
        raise InputError(f"{name} is not a table, so it has no columns")
    shown = previews(data, name, options.table)
    return [preview_within(each, options.table.columns) for each in shown]


def mapping(query: QueryParams, body: bytes) -> bytes:
    return mapping_json(_unpack(query, body).options.table)


def _unpack(query: QueryParams, body: bytes) -> Upload:
    data, parts = parts_of(query, body)
    # The form is a part too, because a file's answers may be too many for an address.
    form = QueryParams(parts.pop("form").data if "form" in parts else b"")
    saved, _ = parts.pop("mapping", None), parts.pop("plan", None)
    table = replace(stated_options(form), **parts)
    table = with_mapping(table, saved.data, saved.name) if saved else table
    options = ReadOptions(
        format=cast(Format | None, form.get("format") or None),
        encoding=table.encoding,
        no_wait="no_wait" in form,
        table=table,
    )
    return Upload(query.get("file", ""), data, options)


def parts_of(query: QueryParams, body: bytes) -> tuple[bytes, dict[str, Any]]:
    """Other files follow the problem's in the body. "shifts_at" says where "shifts" begins."""
    begins = []
    for kind in (*FILE_FIELDS, "plan", "form"):
        names, places = query.getlist(kind), query.getlist(f"{kind}_at")
        if len(names) != len(places) or not all(it.isdecimal() and len(it) < 10 for it in places):
            raise InputError(f"the request does not say where the {kind} file begins")
        if len(names) > 1 and kind != "downtime":
            raise InputError(f"there is just one {kind} file")
        begins += [(int(place), kind, name) for name, place in zip(names, places, strict=True)]
    begins.sort(key=lambda begin: begin[0])
    edges = [*(place for place, _, _ in begins), len(body)]
    parts: dict[str, Any] = {"downtime": []}
    for (start, kind, name), end in zip(begins, edges[1:], strict=True):
        file = NamedBytes(name, body[start:end])
        parts[kind] = [*parts[kind], file] if kind == "downtime" else file
    return body[: edges[0]], parts
