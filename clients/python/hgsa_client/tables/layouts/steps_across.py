"""A job's steps across its row: in pairs of columns, on two sheets, or as two lists."""

import re
from collections import defaultdict
from collections.abc import Iterator

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, column_letter
from hgsa_client.tables.fields.ids import likeness
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.table import is_nothing
from hgsa_client.tables.headers.evidence import is_length
from hgsa_client.tables.layouts.grids import Cell, Grid, ask_steps_or_choices, is_blank
from hgsa_client.tables.vocabulary import ROUTING, read_words, unit_in

_INDEX = re.compile(r"\d{1,4}")
_ARROW = re.compile(r"\s*(?:-+>|=>|[→>,;|])\s*")
_VISIT = re.compile(
    r"([^(),;|>→:]+?)\s*(?:\(([^()]+)\)|:\s*(\d[^,;|>→]*?))\s*(?:-+>|[→>,;|]|$|(?<=\)))\s*"
)


def from_pairs(grid: Grid, inquiry: Inquiry) -> Sheet | None:
    """Columns such as "Machine 1", "Time 1", "Machine 2" and "Time 2"."""
    pairs: dict[int, dict[str, int]] = defaultdict(dict)
    for column, name in grid.names.items():
        if len(indexes := _INDEX.findall(name)) == 1 and (part := _part(grid, column)):
            pairs[int(indexes[0])].setdefault(part, column)
    whole = [pairs[index] for index in sorted(pairs) if "duration" in pairs[index]]
    if len(whole) < 2 or not all(pair.keys() & {"machine", "operation"} for pair in whole):
        return None
    step = _column_for(grid, "operation", "number")
    as_choices = step is not None or inquiry.options.matrix == "alternatives"
    label = _label(grid)

    def cells() -> Iterator[Cell]:
        for row, job in grid.jobs(label):
            for number, pair in enumerate(whole, 1):
                machine = row.cells.get(pair.get("machine", pair.get("operation", -1)), "")
                time = row.cells.get(pair["duration"], "")
                name = row.cells.get(pair.get("operation", -1), "") if "machine" in pair else ""
                if as_choices:
                    name = "1" if step is None else row.cells.get(step, "")
                unit = unit_in(_INDEX.sub(" ", grid.names[pair["duration"]]))
                if not (is_nothing(machine) and is_blank(time)):
                    yield Cell(row, job, name or str(number), machine, time, unit)

    words = {
        it for pair in whole for at in pair.values() for it in read_words(grid.names[at]).concepts
    }
    if not as_choices and not inquiry.options.matrix and words & {"alternative", "choice"}:
        ask_steps_or_choices(grid, inquiry, "the pairs of columns can be steps, or choices")
    meaning = "one way to run it" if as_choices else "a step"
    remark = f"Each pair of a machine and a time in a row is {meaning}."
    used = [column for pair in whole for column in pair.values()]
    return grid.routing(cells(), [*used, label, step], remark)


def _part(grid: Grid, column: int) -> str | None:
    words = read_words(_INDEX.sub(" ", grid.names[column]))
    if words.concepts & {"other", "setup", "start", "end", "wait", "move"}:
        return None
    if words.concepts & {"time", "duration"} or words.unit:
        return "duration"
    if words.concepts & {"machine", "line"}:
        return "machine"
    return "operation" if words.concepts & {"operation", "process", "stage"} else None


def from_two_sheets(times: Grid, machines: Grid) -> Sheet | None:
    """Each cell of one sheet is a step's time, and the same cell of the other its machine."""
    label = _label(times)
    steps = [at for at in times.names if at != label and times.field(at) is None]
    others = [at for at in machines.names if at != _label(machines) and machines.field(at) is None]
    if len(steps) < 2 or len(steps) != len(others) or not all(map(times.holds_lengths, steps)):
        return None
    routes = {likeness(job): row for row, job in machines.jobs(_label(machines))}
    if routes.keys().isdisjoint(likeness(job) for _, job in times.jobs(label)):
        return None
    # Under "M1" and "M2" the times are by machine, and the other sheet only gives their order.
    by_machine = {likeness(times.names[at]): at for at in steps}
    visited = {likeness(text) for at in others for text in machines.values(at)}
    is_by_machine = visited <= by_machine.keys() and not all(map(str.isdecimal, by_machine))
    unit = unit_in(times.sheet.name or "")

    def cells() -> Iterator[Cell]:
        for row, job in times.jobs(label):
            if (route := routes.pop(likeness(job), None)) is None:
                raise InputError(f"{machines.sheet.place} has no row for the job {job!r}")
            for number, (at, other) in enumerate(zip(steps, others, strict=True), 1):
                machine = route.cells.get(other, "")
                column = by_machine.get(likeness(machine), -1) if is_by_machine else at
                time = row.cells.get(column, "")
                if not (is_nothing(machine) and is_blank(time)):
                    yield Cell(row, job, str(number), machine, time, unit)
        for route in routes.values():
            raise InputError(f"{machines.sheet.place}, row {route.number}: this job has no times")

    remark = (
        f"Each job's steps run from left to right, with their times in sheet {times.sheet.name!r} "
        f"and their machines in sheet {machines.sheet.name!r}."
    )
    return times.routing(cells(), [*steps, label], remark)


def from_lists(grid: Grid) -> Sheet | None:
    """A route "Saw > Mill" beside the times "5, 20", or both at once: "Saw (5) > Mill (20)"."""
    label = _label(grid)
    columns = [at for at in grid.names if at != label and grid.values(at)]
    timed = [at for at in columns if _holds_routes(grid, at)]
    lists = [at for at in columns if any(len(_items(it)) > 1 for it in grid.values(at))]
    times = next((at for at in lists if _is_about(grid, at, "time", "duration")), None)
    named = (
        at for at in lists if _is_about(grid, at, "machine", "routing", "operation", "sequence")
    )
    route = next((at for at in named if at != times), None)
    has_work = any(grid.field(at) == "duration" and at not in (*lists, *timed) for at in columns)
    if has_work or not (timed or (times is not None and route is not None)):
        return None
    if not timed and not any(
        len(_items(it)) > 2 or not is_length(it) for it in grid.values(times or 0)
    ):
        return None  # 1,5 is one number
    step = _column_for(grid, "operation", "number", besides=(*timed, route))
    unit = unit_in(grid.names[timed[0] if timed else times or 0])

    def visits(row: Row) -> list[tuple[str, str]]:
        if timed:
            return [visit for at in timed for visit in _visits(row.cells.get(at, ""))]
        machines, lengths = (_items(row.cells.get(at or 0, "")) for at in (route, times))
        if len(machines) != len(lengths):
            raise InputError(
                f"{grid.sheet.place}, row {row.number}: column {column_letter(route or 0)} lists "
                f"{len(machines)} machines, for {len(lengths)} times"
            )
        return list(zip(machines, lengths, strict=True))

    cells = (
        Cell(row, job, str(number) if step is None else row.cells.get(step, ""), *visit, unit)
        for row, job in grid.jobs(label)
        for number, visit in enumerate(visits(row), 1)
    )
    meaning = "its job's steps, in order" if step is None else "the machines that can run it"
    return grid.routing(
        cells, [label, step, *(timed or (route, times))], f"Each row lists {meaning}."
    )


def _items(text: str) -> list[str]:
    return [item.strip("'\" ") for item in _ARROW.split(text.strip("[]() ")) if item]


def _holds_routes(grid: Grid, column: int) -> bool:
    is_named = _is_about(grid, column, "machine", "routing", "operation", "sequence", "process")
    return is_named and all(map(_visits, grid.values(column)))


def _visits(text: str) -> list[tuple[str, str]]:
    visits, at = [], 0
    while len(text) < 10_000 and (match := _VISIT.match(text, at)):
        visits.append((match[1].strip(), match[2] or match[3]))
        at = match.end()
    is_whole = at == len(text) and all(
        is_length(time) and not is_length(name) for name, time in visits
    )
    return visits if is_whole else []


def _is_about(grid: Grid, column: int, *concepts: str) -> bool:
    found = read_words(grid.names[column]).concepts
    return not found.isdisjoint(concepts) and found.isdisjoint({"other", "setup", "start", "end"})


def _label(grid: Grid) -> int | None:
    first = grid.names.get(grid.first, "")
    is_step = _INDEX.search(first) and not ROUTING.meaning(first)
    column = _column_for(grid, "product")
    return column if column is not None else None if is_step else grid.first


def _column_for(grid: Grid, *fields: str, besides: tuple[int | None, ...] = ()) -> int | None:
    found = (at for at in grid.names if grid.field(at) in fields and at not in besides)
    return next((grid.chosen[field] for field in fields if field in grid.chosen), next(found, None))
