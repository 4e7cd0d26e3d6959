"""What a user can say about a table that the table does not say itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hgsa_client.errors import InputError

CHOICES = {
    "order": ("predecessors", "successors", "numbers", "rows"),
    "repeats": ("alternatives", "steps"),
    "zero_wait_after": ("all", "first"),
    "similar_ids": ("same", "distinct"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
    "machine_lists": ("split", "whole"),
    "matrix": ("steps", "alternatives"),
    "priority": ("high-first", "low-first"),
}
# The tables beside the routing. Each is a file, or a sheet of the routing's workbook.
FILES = ("orders", "machines", "shifts", "holidays", "changeovers", "downtime", "progress")

_SINGULAR = {"columns": "column", "skip_sheets": "skip_sheet"}


class NamedBytes(NamedTuple):
    """A file that is not on disk, such as an upload."""

    name: str
    data: bytes


File = Path | NamedBytes


@dataclass(frozen=True)
class TableOptions:
    """Each field is the command-line flag of the same name, with its value as it is typed."""

    columns: Mapping[str, str] = field(default_factory=dict)  # field -> header; "" for none
    unit: str | None = None
    start: str | None = None
    timezone: str | None = None
    downtime: File | Sequence[File] | None = None
    encoding: str | None = None
    sheet: str | None = None
    downtime_sheet: str | None = None  # "" for none
    order: str | None = None
    repeats: str | None = None
    zero_wait_after: str | None = None
    similar_ids: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    orders: File | None = None
    machines: File | None = None
    shifts: File | None = None
    holidays: File | None = None
    changeovers: File | None = None
    progress: File | None = None
    skip_sheets: Sequence[str] = ()
    per_piece: bool = False
    machine_lists: str | None = None
    matrix: str | None = None
    priority: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{flag_for(name)} is {' or '.join(choices)}, not {value!r}")


def files_of(options: TableOptions, kind: str) -> list[File]:
    given = getattr(options, kind) or []
    several = [given] if isinstance(given, str | Path | NamedBytes) else given
    return [file if isinstance(file, NamedBytes) else Path(file) for file in several]


def flag_for(option: str) -> str:
    return "--" + _SINGULAR.get(option, option).replace("_", "-")
