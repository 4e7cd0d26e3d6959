"""Knows hgsa's own files by their content, so that none is replaced by or taken for another."""

import json
import re
from pathlib import Path
from typing import Any, Literal, get_args

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.errors import InputError
from hgsa_client.files.decoding import decode_text
from hgsa_client.files.disk import FilePath, read_bytes
from hgsa_client.tables.cells.grid import Sheet, cited
from hgsa_client.tables.cells.opening import is_workbook, open_sheets
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.mapping import SAVED
from hgsa_client.tables.sheets.own import ShopTable, plan_as_problem, sheet_kind
from hgsa_client.tables.vocabulary import RESULT

Kind = Literal["plan", "problem", "mapping", "chart"] | ShopTable

_SHOP_TABLES = get_args(ShopTable)  # the further files of `hgsa convert`
_FURTHER_SHEETS = {"plan": ("report",), "problem": _SHOP_TABLES}
_CHART = re.compile(
    rb'\s*(?:<svg xmlns="[^"]*" width="[\d.]+" height="[\d.]+" viewBox="[^"]*" role="img" '
    rb'aria-label="[^"]*" font-family="Inter, '
    rb"|<!doctype html>.*<noscript>This page needs JavaScript\.</noscript>)",
    re.DOTALL,
)


def kind_of(data: bytes) -> Kind | None:
    """None for any other file, such as a planner's own routing. Edits do not change the kind."""
    return _examine(data)[0]


def refuse_replacing(path: FilePath, kind: Kind, *, force: bool = False) -> None:
    """An output replaces only an empty file, or one that holds its own kind and nothing else."""
    if force or not Path(path).is_file() or not (data := read_bytes(path)).strip():
        return
    found, added = _examine(data)
    if found is None:
        cause = f"it exists, and is not {_noun(kind)} as hgsa writes one"
    elif found != kind:
        cause = f"it holds {_noun(found)}, not {_noun(kind)}"
    elif added:
        cause = f"it has sheets that hgsa did not write ({cited(added)})"
    else:
        return
    raise InputError(f"cannot write {path}: {cause}. Choose another name, or pass --force")


def refuse_plan_as_problem(data: bytes, name: str) -> None:
    """This reads the whole file, so call it once reading the file as a problem has failed."""
    if kind_of(data) == "plan":
        raise plan_as_problem(name)


def _noun(kind: Kind) -> str:
    return f"a table of {kind}" if kind in _SHOP_TABLES else f"a {kind}"


def _examine(data: bytes) -> tuple[Kind | None, list[str]]:
    """The kind, and the names of any sheets that somebody has added."""
    if _CHART.match(data):
        return "chart", []
    try:
        if not is_workbook(data) and (text := decode_text(data).text).lstrip().startswith("{"):
            return _json_kind(json.loads(text)), []
        return _table_kind(open_sheets(data, "", None, HeaderFinder(RESULT, {}).count))
    except (InputError, ValueError, RecursionError):
        return None, []


def _json_kind(tree: dict[str, Any]) -> Kind | None:
    if "schedule" in tree and tree.keys() <= _keys(Result):
        return "plan"
    if "products" in tree and tree.keys() <= _keys(Problem):
        return "problem"
    return "mapping" if tree.keys() <= SAVED.keys() else None


def _keys(message: type[Problem | Result]) -> set[str]:
    return {name for field in message.DESCRIPTOR.fields for name in (field.name, field.json_name)}


def _table_kind(sheets: list[Sheet]) -> tuple[Kind | None, list[str]]:
    kinds = [sheet_kind(sheet) for sheet in sheets]
    main = next((kind for kind in ("problem", "plan") if kind in kinds), kinds[0])
    if main is None or main == "report":
        return None, []
    own = kinds.index(main)
    further = _FURTHER_SHEETS.get(main, ())
    return main, [
        sheet.name or ""
        for at, (sheet, kind) in enumerate(zip(sheets, kinds, strict=True))
        if at != own and kind not in further
    ]
