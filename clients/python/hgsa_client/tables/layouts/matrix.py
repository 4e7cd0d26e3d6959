"""A matrix of times, with a row for each job and a column for each machine, or the reverse."""

import re
from collections.abc import Iterator

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Sheet, cited
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.headers.evidence import is_length, is_series
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.layouts.grids import Cell, Grid, ask_steps_or_choices, is_blank, transposed
from hgsa_client.tables.vocabulary import (
    ROUTING,
    WAIT_FIELDS,
    WORK_FIELDS,
    read_words,
    split_header,
    unit_in,
)

# "Machining" and "Drying" name fields, but in a matrix they are stations.
_MAY_BE_A_STATION = (None, "duration", "operation", "machine", *WAIT_FIELDS)
_OF_A_JOB = {
    "other",
    "date",
    "start",
    "end",
    "total",
    "due",
    "release",
    "quantity",
    "priority",
    "weight",
    "setup",
    "mass",
    "efficiency",
    "scrap",
    "good",
    "count",
    "size",
}
_TIME_WORDS = re.compile(
    r"^(?:proc\w*[ _-]*)?(?:time|duration)[ _-]*(?:(?:on|at|in)[ _])?(?=\w)"
    r"|[ _-]+(?:proc\w*[ _-]*)?(?:time|duration)$",
    re.IGNORECASE,
)


def from_matrix(grid: Grid, finder: HeaderFinder, inquiry: Inquiry) -> Sheet | None:
    choice = inquiry.options.matrix
    if _is_turned(grid):
        grid = Grid(transposed(grid), finder)
    fields = {at: grid.field(at) for at in grid.names}
    step = next((at for at, field in fields.items() if _names_steps(grid, at, field)), None)
    label = next((at for at, field in fields.items() if field == "product"), grid.first)
    is_unlabelled = label == step or is_series([grid.names.get(label, "")], "machine")
    stations = [
        at
        for at, field in fields.items()
        if at != step and (at != label or is_unlabelled) and _is_station(grid, at, field)
    ]
    if not _is_matrix(grid, fields, stations, label, is_sure=choice is not None):
        return None
    as_choices = step is not None or choice == "alternatives"
    names = _machine_names([grid.names[at] for at in stations])
    units = [
        unit_in(grid.names[at]) if names[n] != grid.names[at] else None
        for n, at in enumerate(stations)
    ]
    corner = unit_in(grid.names.get(label, "")) if len(grid.names.get(label, "")) > 1 else None
    idle: list[str] = []

    def cells() -> Iterator[Cell]:
        for row, job in grid.jobs(None if is_unlabelled else label):
            times = [row.cells.get(at, "") for at in stations]
            if all(map(is_blank, times)):
                idle.append(job)
            for machine, unit, time in zip(names, units, times, strict=True):
                operation = (
                    row.cells.get(step, "") if step is not None else "1" if as_choices else machine
                )
                if not is_blank(time):
                    yield Cell(
                        row,
                        "Product" if label == step else job,
                        operation,
                        machine,
                        time,
                        unit or corner,
                    )

    found = list(cells())
    for job in idle:
        if job in inquiry.options.skip_orders:
            inquiry.leave_out("order", job)
        else:
            skip = answer("leave the order out", "skip_orders", job)
            inquiry.ask(f"{grid.sheet.place}: a row of {job!r} has no time at all", skip)
    if step is None and choice is None and len(found) < len(names) * (len(grid.rows) - len(idle)):
        cause = "a 0 or a blank can be a machine that the job skips, or one on which it cannot run"
        ask_steps_or_choices(grid, inquiry, cause)
    use = "each row runs on one of them" if as_choices else "each job visits them in that order"
    remark = f"The table is a matrix of times on {cited(names)}, and {use}."
    return grid.routing(found, [*stations, label, step], remark)


def _is_turned(grid: Grid) -> bool:
    labels = [row.cells.get(grid.first, "") for row in grid.rows]
    others = [name for at, name in grid.names.items() if at != grid.first]
    if len(set(labels)) < len(labels) or any(map(ROUTING.meaning, others)):
        return False
    says_so = grid.field(grid.first) == "machine" or is_series(labels, "machine")
    return says_so or (len(others) > 1 and is_series(others, "product"))


def _names_steps(grid: Grid, column: int, field: str | None) -> bool:
    is_doubtful = "process" in read_words(grid.names[column]).concepts and grid.holds_lengths(
        column
    )
    return field in ("operation", "number") and not is_doubtful


def _is_station(grid: Grid, column: int, field: str | None) -> bool:
    if column in grid.chosen.values() or not grid.holds_lengths(column):
        return False
    return field in _MAY_BE_A_STATION and not read_words(grid.names[column]).concepts & _OF_A_JOB


def _is_matrix(
    grid: Grid, fields: dict[int, str | None], stations: list[int], label: int, *, is_sure: bool
) -> bool:
    names = [grid.names[at] for at in stations]
    unknown = [grid.names[at] for at in stations if fields[at] is None]
    if len(stations) < 2 or "machine" in fields.values() or is_length(grid.names.get(label, "")):
        return False
    if is_sure or (len(unknown) > 1 and is_series(_machine_names(unknown), "machine")):
        return True
    if any(field in WORK_FIELDS and field != "total" for field in fields.values()):
        # In a list for one machine, the duration is the first of the times.
        return (len(unknown) > 1 or fields[stations[0]] is None) and all(
            unit_in(it) or _TIME_WORDS.search(it) for it in names
        )
    # Any other text might be the machine, and the numbers a time and a quantity.
    texts = [at for at in fields if at not in (label, *stations) and grid.values(at)]
    has_steps = not {"operation", "number"}.isdisjoint(fields[at] for at in texts)
    has_gaps = any(len(grid.values(at)) < len(grid.rows[:200]) for at in stations)
    labels = [row.cells.get(label) for row in grid.rows]
    if any(
        fields[at] is None and "other" not in read_words(grid.names[at]).concepts for at in texts
    ):
        return False
    if has_steps:
        return has_gaps or len(stations) > 2
    return bool(unknown) and len(set(labels)) == len(labels)


def _machine_names(headers: list[str]) -> list[str]:
    """Without the words that say that the column is a time, unless the names then clash."""
    stems = [split_header(it)[0] if unit_in(it) and len(it) > 1 else it for it in headers]
    names = [_TIME_WORDS.sub("", stem).strip(" _-") or stem for stem in stems]
    return names if len(set(names)) == len(names) else headers
