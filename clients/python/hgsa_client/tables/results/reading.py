"""Reads a result table back, exactly, whether or not the planner has edited it."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, Sheet, cited
from hgsa_client.tables.cells.opening import open_sheets
from hgsa_client.tables.fields.ids import Lookup, as_id
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.scale import LONGEST_CHOSEN_TICK, Scale
from hgsa_client.tables.fields.settings import stated_tick
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.units import column_unit
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.results.further_columns import FurtherColumns
from hgsa_client.tables.results.memory_reading import MemoryReader
from hgsa_client.tables.results.writing import SCHEDULE_SHEET
from hgsa_client.tables.sheets.own import SEARCHED_ROWS, sheet_kind
from hgsa_client.tables.sheets.plan_columns import RESOURCES, STOP
from hgsa_client.tables.vocabulary import RESULT, ROUTING
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import NANOSECOND
from hgsa_client.ticks.dates import Written, parse_zone
from hgsa_client.ticks.units import TICKS, common_tick


def read_result(
    data: bytes,
    name: str,
    problem: Problem,
    clock: Clock | None = None,
    options: TableOptions | None = None,
) -> Result:
    """In the problem's ticks if its times allow, else in finer ones. It has no search figures."""
    options = options or TableOptions()
    clock = clock or Clock.of(problem)
    finder = HeaderFinder(RESULT, options.columns)
    sheets = open_sheets(data, name, options.encoding, finder.count)
    sheet = max(sheets, key=lambda it: (it.name == SCHEDULE_SHEET, finder.count(it.rows)))
    if sheet_kind(sheet) != "plan" and any(_is_routing(it, finder) for it in sheets):
        raise no_plan(name)
    further = [FurtherColumns(sheet, finder.best(sheet).row), *_sheets_of_stops(sheets)]
    table = Table(sheet, finder, Inquiry(options, stops_at_once=True))
    stated = column_unit(table, "start")
    # Ticks in the file are its own: the problem's may have changed since.
    tick = stated_tick(table) if stated == TICKS else clock.tick
    clock = replace(clock, unit=stated or clock.unit, tick=tick)
    times = TimeReader(table, clock)
    spans = [_span(times, row) for row in table.rows]
    memory = MemoryReader(further, clock, options.date_order)

    result = Result()
    scale = Scale(None)
    if clock.tick or clock.unit != TICKS:
        every = memory.times().union(time for span in spans for time in span if time)
        tick = common_tick(clock.tick or LONGEST_CHOSEN_TICK, *filter(None, every))
        if tick % NANOSECOND:
            raise table.fault(table.header, "start", "the times are finer than a nanosecond")
        scale = Scale(tick)
        result.time_unit.FromNanoseconds(int(tick / NANOSECOND))
    if clock.origin:
        result.time_origin.FromDatetime(clock.origin)
    products = Lookup(product.id for product in problem.products)
    machines = Lookup(machine.id for machine in problem.machines)
    resources = _known_resources(problem)
    operations = {it.id: Lookup(each.id for each in it.operations) for it in problem.products}
    for row, (start, end, duration) in zip(table.rows, spans, strict=True):
        product = _id(table, row, "product", products)
        result.schedule.operations.add(
            product_id=product,
            operation_id=_id(table, row, "operation", operations.get(product) or Lookup(())),
            machine_id=_id(table, row, "machine", machines),
            start=scale.down(start),
            end=scale.down(end),
            planned_duration=None if duration is None else scale.down(duration),
            resource_ids=list(_resources(further[0], row.number, resources)),
        )
    result.makespan = max((row.end for row in result.schedule.operations), default=0)
    rows = dict(zip((row.number for row in table.rows), result.schedule.operations, strict=True))
    stopped = Lookup([*(it.id for it in problem.machines), *(it.id for it in problem.resources)])
    remembered = memory.read(rows, scale, partial(_spelling, known=stopped))
    if remembered.ListFields():
        result.memory.CopyFrom(remembered)
    return result


def no_plan(name: str) -> InputError:
    return InputError(
        f"{name} is a problem, not a plan. To make its plan, run hgsa solve with --output"
    )


def _is_routing(sheet: Sheet, plans: HeaderFinder) -> bool:
    """Beside one, a sheet with starts and ends holds progress, and no plan."""
    return HeaderFinder(ROUTING, {}).fits(sheet) and not plans.fits(sheet)


def _sheets_of_stops(sheets: list[Sheet]) -> Iterator[FurtherColumns]:
    for sheet in sheets:
        headers = (
            row for row in sheet.rows[:SEARCHED_ROWS] if set(STOP[:3]) <= set(row.cells.values())
        )
        if header := next(headers, None):
            yield FurtherColumns(sheet, header)


def _span(times: TimeReader, row: Row) -> tuple[Fraction, Fraction, Fraction | None]:
    """The start and the end, and the duration if that is not the time between them."""
    first, last = times.written(row, "start"), times.written(row, "end")
    if first and last:  # a planner who types a mere clock time means the row's own day
        first = first._replace(day=first.day or last.day)
        last = last._replace(day=last.day or first.day)
    start, end = _moment(times, row, "start", first), _moment(times, row, "end", last)
    duration = times.table.value(row, "duration", times.length)
    return start, end, None if duration == end - start else duration


def _moment(times: TimeReader, row: Row, field: str, written: Written | None) -> Fraction:
    if written and not written.offset and (zone := times.table.text(row, "time_zone")):
        with times.table.at(row, "time_zone"):
            written = written._replace(offset=parse_zone(zone))
    return times.moment(row, field, written)


def _known_resources(problem: Problem) -> Lookup:
    """A planner may write a person's name for the post that they hold."""
    ids = [resource.id for resource in problem.resources]
    holders = [(as_id(each.id), it.id) for it in problem.resources for each in it.holders]
    taken = set(map(as_id, ids))
    return Lookup(ids, [(name, post) for name, post in holders if name not in taken])


def _resources(sheet: FurtherColumns, number: int, known: Lookup) -> Iterator[str]:
    for name in RESOURCES:
        if text := sheet.cell(number, name):
            with sheet.at(number, name):
                yield _spelling(text, known)


def _id(table: Table, row: Row, field: str, known: Lookup) -> str:
    text = table.required(row, field)
    with table.at(row, field):
        return _spelling(text, known)


def _spelling(text: str, known: Lookup) -> str:
    """The problem's own. An id that it no longer has stays as it is."""
    found = known.find(text)
    if len(found) > 1:
        raise InputError(f"{text!r} can be any of {cited(sorted(found))}; use a .json result")
    return next(iter(found), as_id(text))
