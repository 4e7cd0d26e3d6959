"""Reads a routing table as a `Problem`."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import listed
from hgsa_client.tables.cells.opening import is_workbook, open_sheets
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.ids import Spellings
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.settings import origin_and_zone, setting, stated_tick
from hgsa_client.tables.fields.sheets import routing_and_downtime
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.units import routing_unit
from hgsa_client.tables.fields.vocabulary import ROUTING
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.downtime import Downtimes, downtime_file, read_downtime
from hgsa_client.tables.problems.order import link
from hgsa_client.tables.problems.progress import (
    PROGRESS_FIELDS,
    Reports,
    about_progress,
    add_actual,
    last_booking,
    read_report,
)
from hgsa_client.tables.problems.remarks import about_columns, about_machines, about_zone, brief
from hgsa_client.tables.problems.routing import Routing, gather
from hgsa_client.tables.problems.starts import agreed_moment, read_starts
from hgsa_client.tables.problems.zero_wait import group
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import NANOSECOND
from hgsa_client.ticks.units import TICKS


class TableProblem(NamedTuple):
    problem: Problem
    clock: Clock  # knows the user's unit and time zone, which the problem cannot hold
    notes: tuple[str, ...]  # how the file was understood, a sentence each
    progress: Reports = MappingProxyType({})  # also of work that has a status but no times


def looks_like_table(data: bytes) -> bool:
    finder = HeaderFinder(ROUTING, {})
    try:
        return (
            is_workbook(data)
            or finder.count(open_sheets(data, "", None, finder.count)[0].rows) >= 2
        )
    except InputError:
        return False


def read_problem(data: bytes, name: str, options: TableOptions | None = None) -> TableProblem:
    options = options or TableOptions()
    finder = HeaderFinder(ROUTING, options.columns)
    sheets = open_sheets(data, name, options.encoding, finder.count)
    routing_sheet, downtime_sheets = routing_and_downtime(sheets, options)
    table = Table(routing_sheet, finder)
    _check_product_column(table, finder)
    if options.similar_ids is None and (stated := setting(table, "similar_ids")):
        with table.at(stated[0], "similar_ids"):
            options = replace(options, similar_ids=stated[1])
    clock = _stated_clock(table, options)

    times = TimeReader(table, clock, options)
    routings = gather(table, times, options)
    order_note = link(table, routings, options)
    group(table, routings, options)
    read_starts(times, routings)
    earliest = agreed_moment(times, table.rows, "plan_earliest_start", "the plan")
    steps = [step for routing in routings for step in routing.steps.values()]
    machines = dict.fromkeys(machine for step in steps for machine in step.durations)
    spellings = Spellings(options.similar_ids, machines)
    progress = {
        (routing.id, step.id): report
        for routing in (routings if any(field in table for field in PROGRESS_FIELDS) else ())
        for step in routing.steps.values()
        if (report := read_report(times, step.rows, spellings))
    }
    machines |= dict.fromkeys(it.machine_id for it in progress.values() if it.machine_id)
    earliest = last_booking(progress) if earliest is None else max(earliest, Fraction(0))
    booked = [time for report in progress.values() for time in report.times()]
    downtimes = read_downtime(downtime_sheets + downtime_file(options), machines, clock, options)

    scale = Scale.fitting([earliest, *booked, *_times(routings), *downtimes.times()], clock)
    problem = Problem(earliest_start=scale.up(earliest))
    if stated := setting(table, "problem_name"):
        problem.name = str(stated[1])
    for machine in machines:
        problem.machines.add(id=machine)
    for routing in routings:
        _add_product(problem, routing, scale, progress)
    add_downtime(problem, downtimes, scale)
    if scale.tick:
        problem.time_unit.FromNanoseconds(int(scale.tick / NANOSECOND))
    if clock.origin:
        problem.time_origin.FromDatetime(clock.origin)

    notes = [order_note, *about_columns(table), *scale.notes, *downtimes.notes]
    if flexible := sum(len(step.durations) > 1 for step in steps):
        notes.append(f"Operations with a row for each machine that can run them: {flexible}.")
    read = [routing_sheet, *downtime_sheets]
    if unread := [sheet.name for sheet in sheets if all(sheet is not each for each in read)]:
        notes.append(f"Sheets not used: {listed(unread)}.")
    shown = Clock.of(problem, options.unit or clock.unit, clock.zone)
    notes += about_progress(progress, shown, problem.earliest_start)
    notes += [*about_zone(shown, options), *about_machines(machines), *table.notes]
    return TableProblem(problem, shown, brief(notes), progress)


def add_downtime(problem: Problem, downtimes: Downtimes, scale: Scale) -> None:
    machines = {machine.id: machine for machine in problem.machines}
    for identifier, intervals in downtimes.by_machine.items():
        machine = machines.get(identifier) or problem.machines.add(id=identifier)
        for start, end in intervals:
            # An empty interval stays empty, however the rest is rounded.
            last = scale.up(end) if end > start else scale.down(start)
            machine.downtime.add(start=scale.down(start), end=last)


def _check_product_column(table: Table, finder: HeaderFinder) -> None:
    if "product" in table or "product" in finder.chosen:
        return
    if unused := table.unused():
        raise table.fault(
            table.header,
            None,
            f"found no column for product. If it is among {listed(unused)}, say which with "
            "--column product=HEADER. If the table is one product, pass --column product=",
        )
    table.notes.append("There is no product column, so the table is one product.")


def _stated_clock(table: Table, options: TableOptions) -> Clock:
    origin, zone = origin_and_zone(options, table)
    clock = Clock(stated_tick(table), origin, routing_unit(table, options), zone)
    if clock.unit == TICKS and clock.tick is None and origin:
        raise table.fault(
            table.header,
            "duration",
            "ticks of no stated length cannot be put on a calendar. Write a unit in the header",
        )
    return clock


def _times(routings: list[Routing]) -> Iterator[Fraction]:
    for routing in routings:
        yield routing.release
        for step in routing.steps.values():
            yield from step.durations.values()
            if step.fixed_start:
                yield step.fixed_start


def _add_product(problem: Problem, routing: Routing, scale: Scale, progress: Reports) -> None:
    product = problem.products.add(id=routing.id, release_time=scale.up(routing.release))
    for step in routing.steps.values():
        (machine, duration), *others = step.durations.items()
        operation = product.operations.add(
            id=step.id,
            machine_id=machine,
            duration=scale.up(duration),
            predecessor_ids=step.predecessors,
        )
        for machine, duration in others:
            operation.alternatives.add(machine_id=machine, duration=scale.up(duration))
        if step.fixed_start is not None:
            operation.fixed_start = scale.up(step.fixed_start)
        if report := progress.get((routing.id, step.id)):
            add_actual(operation, report, scale)
    for members in routing.groups:
        product.zero_wait_groups.add(operation_ids=members)
