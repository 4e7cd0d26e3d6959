"""Knows the exports of ERP systems by their exact headers. Each system has a TOML file here.

A file has the system's `name`, its `statuses`, a list of `exports`, and perhaps `affixes`: a
pattern for what its exports may put around a header. Lists are texts with commas, and case,
spacing and punctuation do not count. An export has:

- `name`, and `table`, which is its kind in columns.toml.
- `known_by`: headers, joined with "+", that only this export has. Any one such set is enough.
- `columns`: the headers of each field. The first that a table has is taken.
- `unused`: headers that cannot change a plan, though their words suggest so.
- `doubts`: headers that state a rule which we cannot plan, with `why`, and the `fine` values.
- `answers`: the options that the system's own meaning settles.
- `rules`: those of `ErpRule` that hold.
- `values`: by field, what a cell's code stands for.

Other headers have their everyday meaning.
"""

import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from hgsa_client.tables.vocabulary import name_key


class ErpRule(StrEnum):
    # The rows of one step are parts of its lot. `card` gives the order, as the newest come first.
    SPLIT_LOTS = "split lots"
    FINISHED_TIMES = "finished times"  # they have the machine's setup and efficiency in them
    DECIMAL_HOURS = "decimal hours"  # 12.5 is 12:30
    LINKS_ON_FURTHER_ROWS = "links on further rows"  # each as "order - step"; or none at all
    BASE_ON_FIRST_ROW = "base on first row"  # the quantity that a routing's times are for
    STATUS_CODES = "status codes"  # several in a cell, of which the furthest counts
    ZERO_IS_UNSET = "zero is unset"  # for a longest wait
    TIES_SIDE_BY_SIDE = "ties side by side"  # steps with one number
    TIES_BY_ROW = "ties by row"


class Doubt(NamedTuple):
    why: str
    fine: frozenset[str]


@dataclass(frozen=True)
class Export:
    system: str
    name: str
    table: str
    known_by: list[frozenset[str]]
    columns: dict[str, list[str]]
    unused: frozenset[str]
    doubts: dict[str, Doubt]
    answers: dict[str, Any]
    rules: frozenset[ErpRule]
    values: dict[str, dict[str, str]]
    statuses: dict[str, str]
    affixes: str

    def key(self, header: str) -> str:
        return name_key(re.sub(self.affixes, "", header))

    def fields(self, headers: Mapping[int, str]) -> dict[int, str | None]:
        """The field of each column that the system knows; None for one that has no use."""
        places = {self.key(text): at for at, text in sorted(headers.items(), reverse=True)}
        found: dict[int, str | None] = {
            at: None for key, at in places.items() if key in self.unused or key in self.doubts
        }
        for field, keys in self.columns.items():
            present = [places[key] for key in keys if key in places and not found.get(places[key])]
            found |= {at: None if at != present[0] else field for at in present}
        return found


def recognise(table: str, headers: Collection[str]) -> Export | None:
    keys: dict[str, set[str]] = {}
    for export in (it for it in _exports() if it.table == table):
        if export.affixes not in keys:
            keys[export.affixes] = set(map(export.key, headers))
        if any(keys[export.affixes] >= each for each in export.known_by):
            return export
    return None


@cache
def _exports() -> list[Export]:
    paths = sorted(
        (it for it in files(__package__).iterdir() if it.name.endswith(".toml")), key=str
    )
    systems = [tomllib.loads(path.read_text("utf-8")) for path in paths]
    return [_export(system, export) for system in systems for export in system["exports"]]


def _export(system: dict[str, Any], export: dict[str, Any]) -> Export:
    return Export(
        system=system["name"],
        name=export["name"],
        table=export["table"],
        known_by=[frozenset(map(name_key, it.split("+"))) for it in export["known_by"].split(",")],
        columns={field: _keys(names) for field, names in export["columns"].items()},
        unused=frozenset(_keys(export.get("unused", ""))),
        doubts={
            key: Doubt(doubt["why"], frozenset(_keys(doubt.get("fine", ""))))
            for names, doubt in export.get("doubts", {}).items()
            for key in _keys(names)
        },
        answers=export.get("answers", {}),
        rules=frozenset(map(ErpRule, export.get("rules", ()))),
        values=export.get("values", {}),
        affixes=system.get("affixes", ""),
        statuses={
            key: status for status, names in system["statuses"].items() for key in _keys(names)
        },
    )


def _keys(names: str) -> list[str]:
    return [key for name in names.split(",") if (key := name_key(name))]
