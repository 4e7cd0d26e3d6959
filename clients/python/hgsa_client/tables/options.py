"""What a user can say about a table that the table does not say itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Answer, Setting, flag_for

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
    "capacity": ("places", "pieces"),
    "colons": ("h:mm", "m:ss"),
    "days": ("working", "24h"),
    "due_dates": ("earliest", "latest"),
    "due_midnight": ("end-of-day", "start-of-day"),
    "need_lists": ("any", "all"),
    "quantities": ("orders", "routing"),
    "unmatched_orders": ("skip", "plan"),
    "empty_machines": ("none", "any", "above"),
    "empty_calendars": ("round-the-clock",),
    "empty_owners": ("above", "all"),
    "empty_times": ("zero",),
    "branches": ("before", "beside", "skip"),
    "shift_days": ("weekdays", "daily"),
    "long_shifts": ("as-written",),
    "downtime_dates": ("first-day",),
    "after_downtime": ("round-the-clock",),
    "unknown_families": ("unused",),
    "trust": ("times", "status"),
    "early_work": ("from-start",),
    "progress_lists": ("all", "exceptions"),
    "hidden_rows": ("read", "skip"),
    "formulas": ("as-saved",),
    "empty_cells": ("empty",),
}
SWITCHES = ("per_piece", "per_lot")
TEXTS = ("unit", "start", "timezone", "encoding", "sheet", "downtime_sheet")
LISTS = ("skip_sheets", "skip_columns", "skip_orders", "extra_machines", "routing_versions")
PAIRS = ("columns", "statuses", "sheet_kinds", "units")  # each is typed as NAME=VALUE
STATUSES = ("open", "running", "done", "cancelled")
# The tables beside the routing. Each is a file, or a sheet of the routing's workbook.
FILES = (
    *("orders", "links", "machines", "people", "tools"),
    *("shifts", "holidays", "changeovers", "downtime", "progress"),
)

_UNITS = ("s", "min", "h", "d")
_PAIR_FORMS = {
    "columns": "FIELD=HEADER, as in machine=Cell",
    "statuses": "TEXT=STATUS, as in Parked=open",
    "sheet_kinds": "NAME=KIND, as in Rota=shifts",
    "units": "HEADER=UNIT, as in Setup=min",
}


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
    per_lot: bool = False
    skip_columns: Sequence[str] = ()
    skip_orders: Sequence[str] = ()
    extra_machines: Sequence[str] = ()
    routing_versions: Sequence[str] = ()
    units: Mapping[str, str] = field(default_factory=dict)  # a header -> its unit of time
    statuses: Mapping[str, str] = field(default_factory=dict)  # a cell's text -> one of STATUSES
    sheet_kinds: Mapping[str, str] = field(default_factory=dict)  # a sheet -> one of FILES
    capacity: str | None = None
    colons: str | None = None
    days: str | None = None
    due_dates: str | None = None
    due_midnight: str | None = None
    need_lists: str | None = None
    quantities: str | None = None
    unmatched_orders: str | None = None
    empty_machines: str | None = None
    empty_calendars: str | None = None
    empty_owners: str | None = None
    empty_times: str | None = None
    branches: str | None = None
    shift_days: str | None = None
    long_shifts: str | None = None
    downtime_dates: str | None = None
    after_downtime: str | None = None
    unknown_families: str | None = None
    trust: str | None = None
    early_work: str | None = None
    progress_lists: str | None = None
    hidden_rows: str | None = None
    formulas: str | None = None
    empty_cells: str | None = None
    people: File | None = None
    tools: File | None = None
    links: File | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{flag_for(name)} is {' or '.join(choices)}, not {value!r}")
        for name, choices in ("statuses", STATUSES), ("sheet_kinds", FILES), ("units", _UNITS):
            for text, value in getattr(self, name).items():
                if value not in choices:
                    known = " or ".join(choices)
                    raise InputError(f"{flag_for(name)} {text}= is {known}, not {value!r}")
        if self.per_piece and self.per_lot:
            raise InputError("--per-piece and --per-lot say the opposite: give just one")

    def answered(self, answer: Answer) -> Self:
        """These options, and the answer to a question too."""
        options = self
        for setting in answer.settings:
            options = options.with_setting(setting)
        return options

    def with_setting(self, setting: Setting) -> Self:
        option, text = setting.option, setting.value or ""
        value: Any = text
        if option in SWITCHES:
            value = True
        elif option in LISTS:
            value = [*getattr(self, option), text]
        elif option in PAIRS:
            # Only the side that is the user's own text can have an "=" in it.
            name, equals, other = (str.partition if option == "columns" else str.rpartition)(
                text, "="
            )
            if not equals:
                raise InputError(f"{flag_for(option)} takes {_PAIR_FORMS[option]}, not {text!r}")
            value = {**getattr(self, option), name: other}
        return replace(self, **{option: value})


def files_of(options: TableOptions, kind: str) -> list[File]:
    given = getattr(options, kind) or []
    several = [given] if isinstance(given, str | Path | NamedBytes) else given
    return [file if isinstance(file, NamedBytes) else Path(file) for file in several]
