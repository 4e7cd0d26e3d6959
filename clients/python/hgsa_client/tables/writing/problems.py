"""Writes a `Problem` as a routing table that reads back with the same meaning."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from hgsa.v1.problem_pb2 import Alternative, Operation, Problem, Product
from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import listed
from hgsa_client.tables.fields.ids import likeness
from hgsa_client.tables.fields.lists import join_ids, needs_quotes
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.options import NamedBytes, TableOptions
from hgsa_client.tables.problems.reading import read_problem
from hgsa_client.tables.writing.losses import check_cells, check_same
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.tables.writing.saving import save
from hgsa_client.tables.writing.time_columns import TimeColumns, tick_text
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import format_moment
from hgsa_client.ticks.units import TICKS

Record = dict[str, Value]  # by header


def render_problem(problem: Problem, suffix: str, clock: Clock | None = None) -> bytes:
    """One file. Refuses by name whatever it could not give back."""
    return render_files(problem, suffix, None, clock)[0]


def render_files(
    problem: Problem, suffix: str, downtime_suffix: str | None, clock: Clock | None = None
) -> list[bytes]:
    """The routing, and then the downtime as a file of its own if it has a suffix."""
    check_cells(problem)
    clock = clock or Clock.of(problem)
    times = TimeColumns.fitting(_ticks(problem), clock)
    routing, downtime = _routing_page(problem, clock, times), _downtime_page(problem, times)
    if downtime_suffix:
        files = [save([routing], suffix), save([downtime], downtime_suffix)]
    elif downtime.rows and suffix != ".xlsx":
        machines = listed(dict.fromkeys(row[0] for row in downtime.rows))
        raise InputError(
            f"one {suffix} file cannot hold downtime, or a machine that no operation uses "
            f"({machines}). Write .xlsx, or name a second file with --downtime-output"
        )
    else:
        files = [save([routing, downtime] if downtime.rows else [routing], suffix)]
    second = NamedBytes("the downtime table", files[1]) if downtime_suffix else None
    try:
        again = read_problem(files[0], "the table", TableOptions(downtime=second)).problem
    except InputError as error:
        raise InputError(f"a table cannot hold this problem: in {error}") from None
    check_same(problem, again)
    return files


def _choices(operation: Operation) -> list[Operation | Alternative]:
    return [operation, *operation.alternatives]


def _ticks(problem: Problem) -> Iterator[int]:
    yield problem.earliest_start
    for machine in problem.machines:
        for downtime in machine.downtime:
            yield from (downtime.start, downtime.end)
    for product in problem.products:
        yield product.release_time
        for operation in product.operations:
            yield from (operation.duration, operation.fixed_start)
            yield from (alternative.duration for alternative in operation.alternatives)


def _routing_page(problem: Problem, clock: Clock, times: TimeColumns) -> Page:
    records = [record for product in problem.products for record in _records(product, times)]
    settings = _settings(problem, clock, times)
    if records:
        records[0] |= settings
    optional = [
        "zero wait group",
        "zero wait position",
        *map(times.header, ("release", "fixed start")),
    ]
    header = ["product", "operation", "machine", times.header("duration"), "predecessors"]
    header += [
        name
        for name in (*optional, *settings)
        if any(record.get(name) not in (None, "") for record in records)
    ]
    return Page("Routing", header, [[record.get(name) for name in header] for record in records])


def _records(product: Product, times: TimeColumns) -> Iterator[Record]:
    waits_for = {each.id: set(each.predecessor_ids) for each in product.operations}
    places = defaultdict(list)
    numbered = False  # positions are needed where the predecessors do not order a group
    for label, group in enumerate(product.zero_wait_groups, 1):
        for position, member in enumerate(group.operation_ids, 1):
            places[member].append((f"G{label}", str(position)))
        for before, after in pairwise(group.operation_ids):
            numbered |= before not in waits_for.get(after, ())
    quoted = any(map(needs_quotes, waits_for))
    release = times.value(product.release_time) if product.release_time else None
    for operation in product.operations:
        fixed = operation.HasField("fixed_start")
        shared: Record = {
            "product": product.id,
            "operation": operation.id,
            "predecessors": join_ids(operation.predecessor_ids, quoted=quoted),
            "zero wait group": "|".join(label for label, _ in places[operation.id]),
            "zero wait position": "|".join(at for _, at in places[operation.id] if numbered),
            times.header("release"): release,
            times.header("fixed start"): times.value(operation.fixed_start) if fixed else None,
        }
        for choice in _choices(operation):
            duration = times.value(choice.duration) if choice.HasField("duration") else None
            yield shared | {"machine": choice.machine_id, times.header("duration"): duration}


def _settings(problem: Problem, clock: Clock, times: TimeColumns) -> Record:
    settings: Record = {"problem name": problem.name}
    if problem.earliest_start:
        settings[times.header("plan earliest start")] = times.value(problem.earliest_start)
    if origin := clock.moment(0):
        settings["time origin"] = format_moment(origin)
    if tick := clock.tick:
        seconds = (ticks * tick for ticks in set(_ticks(problem)))
        if times.unit == TICKS or Scale.fitting(seconds, Clock(unit=times.unit)) != Scale(tick):
            settings["tick length"] = tick_text(tick)
    kinds = [[each.id for each in problem.machines], [each.id for each in problem.products]]
    kinds += [[each.id for each in product.operations] for product in problem.products]
    if any(map(_has_similar, kinds)):
        settings["similar ids"] = "distinct"
    return settings


def _has_similar(ids: Iterable[str]) -> bool:
    distinct = set(ids)
    return len(set(map(likeness, distinct))) < len(distinct)


def _downtime_page(problem: Problem, times: TimeColumns) -> Page:
    used = {
        choice.machine_id
        for product in problem.products
        for operation in product.operations
        for choice in _choices(operation)
    }
    rows: list[list[Value]] = []
    for machine in problem.machines:
        rows += [
            [machine.id, times.value(it.start), times.value(it.end)] for it in machine.downtime
        ]
        if not machine.downtime and machine.id not in used:
            rows.append([machine.id, "none", "none"])
    return Page("Downtime", ["machine", times.header("start"), times.header("end")], rows)
