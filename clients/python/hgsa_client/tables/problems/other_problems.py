"""Applies the flags about time and machines to a problem that did not come from a table."""

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.settings import origin_and_zone
from hgsa_client.tables.fields.sheets import Book
from hgsa_client.tables.fields.vocabulary import ROUTING
from hgsa_client.tables.options import FILES, TableOptions, files_of, flag_for
from hgsa_client.tables.problems.reading import TableProblem
from hgsa_client.tables.problems.remarks import about_book, about_zone, brief
from hgsa_client.tables.shop.shop import Shop
from hgsa_client.ticks import Clock, finer
from hgsa_client.ticks.clock import NANOSECOND
from hgsa_client.ticks.units import SECONDS, TICKS, parse_unit

_FOR_ROUTINGS = (
    *("sheet", "skip_sheets", "order", "repeats", "zero_wait_after", "orders", "progress"),
    *("per_piece", "machine_lists", "matrix", "priority"),
)


def apply_options(problem: Problem, options: TableOptions) -> TableProblem:
    """The flags about time and about machines work on any problem. The original is kept."""
    _refuse_routing_flags(options)
    origin, zone = origin_and_zone(options)
    unit = parse_unit(options.unit) if options.unit else None
    notes = []
    has_tables = any(files_of(options, kind) for kind in FILES)
    if origin or unit or has_tables:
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
    if has_tables:
        problem, more = _with_tables(problem, clock, options)
        notes += more
    return TableProblem(problem, Clock.of(problem, clock.unit, zone), brief(notes))


def _with_tables(
    problem: Problem, clock: Clock, options: TableOptions
) -> tuple[Problem, list[str]]:
    if problem.calendars and (options.shifts or options.holidays):
        raise InputError("this problem has calendars, so its shifts and holidays belong in those")
    book = Book([], options)
    shop = Shop(book)
    shop.machines.ids |= dict.fromkeys(machine.id for machine in problem.machines)
    for operation in (it for product in problem.products for it in product.operations if it.family):
        for machine in (operation.machine_id, *(it.machine_id for it in operation.alternatives)):
            shop.machines.families.setdefault(machine, set()).add(operation.family)
    shop.read(clock)
    minute = [SECONDS["min"]] * shop.has_shifts  # shifts begin on any minute
    scale = Scale.fitting([*shop.times(), *minute], clock)
    if scale.tick:
        problem = finer(problem, scale.tick)
    shop.add_to(problem, Scale(Clock.of(problem).tick), clock)
    notes = [*about_book(book), *shop.notes, *scale.notes]
    if shop.has_shifts:
        notes.append("Only operations that the problem marks as resumable pause between shifts.")
    return problem, [*notes, *shop.about_nights(Clock.of(problem, clock.unit, clock.zone))]


def _refuse_routing_flags(options: TableOptions) -> None:
    given = [name for name in _FOR_ROUTINGS if getattr(options, name)]
    if HeaderFinder(ROUTING, options.columns).chosen:
        given.append("columns")
    if options.downtime_sheet and not options.downtime:
        given.append("downtime_sheet")
    if given:
        raise InputError(f"{flag_for(given[0])} is for routing tables, and this problem is not one")
