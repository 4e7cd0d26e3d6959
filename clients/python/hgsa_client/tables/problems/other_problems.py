"""Applies the flags about time to a problem that did not come from a table."""

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.settings import origin_and_zone
from hgsa_client.tables.fields.vocabulary import ROUTING
from hgsa_client.tables.options import TableOptions, flag_for
from hgsa_client.tables.problems.downtime import downtime_file, read_downtime
from hgsa_client.tables.problems.reading import TableProblem, add_downtime
from hgsa_client.tables.problems.remarks import about_zone, brief
from hgsa_client.ticks import Clock, finer
from hgsa_client.ticks.clock import NANOSECOND
from hgsa_client.ticks.units import SECONDS, TICKS, parse_unit


def apply_options(problem: Problem, options: TableOptions) -> TableProblem:
    """--unit, --start, --timezone and --downtime work on any problem. The original is kept."""
    _refuse_routing_flags(options)
    origin, zone = origin_and_zone(options)
    unit = parse_unit(options.unit) if options.unit else None
    notes = []
    if origin or unit or options.downtime:
        original, problem = problem, Problem()
        problem.CopyFrom(original)
    if Clock.of(problem).tick is None and (origin or unit not in (None, TICKS)):
        if unit == TICKS:
            raise InputError("--start needs to know what a tick is: give --unit s, min, h or d")
        unit = unit or "min"
        problem.time_unit.FromNanoseconds(int(SECONDS[unit] / NANOSECOND))
        notes.append(f"The problem has no time_unit, so a tick was taken to be 1 {unit}.")
    if origin:
        if Clock.of(problem).origin not in (None, origin):
            notes.append(
                "--start replaces the problem's time_origin, and all its times move along."
            )
        problem.time_origin.FromDatetime(origin)
    clock = Clock.of(problem, unit, zone)
    notes += about_zone(clock, options)
    if options.downtime:
        machines = dict.fromkeys(machine.id for machine in problem.machines)
        downtimes = read_downtime(downtime_file(options), machines, clock, options)
        scale = Scale.fitting(downtimes.times(), clock)
        if scale.tick:
            problem = finer(problem, scale.tick)
        add_downtime(problem, downtimes, Scale(Clock.of(problem).tick))
        notes += [*downtimes.notes, *scale.notes]
    return TableProblem(problem, Clock.of(problem, clock.unit, zone), brief(notes))


def _refuse_routing_flags(options: TableOptions) -> None:
    given = [
        name for name in ("sheet", "order", "repeats", "zero_wait_after") if getattr(options, name)
    ]
    if HeaderFinder(ROUTING, options.columns).chosen:
        given.append("columns")
    if options.downtime_sheet and not options.downtime:
        given.append("downtime_sheet")
    if given:
        raise InputError(f"{flag_for(given[0])} is for routing tables, and this problem is not one")
