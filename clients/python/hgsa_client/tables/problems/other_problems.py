"""Applies the flags about time and machines to a problem that did not come from a table."""

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import flag_for
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.settings import origin_and_zone
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.options import FILES, TableOptions, files_of
from hgsa_client.tables.problems.checks.columns import ask_about_columns
from hgsa_client.tables.problems.reading import TableProblem
from hgsa_client.tables.problems.remarks import phrases, report
from hgsa_client.tables.problems.rounds import read_or_ask
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.shop.machines import MachinePace
from hgsa_client.tables.shop.shop import ShopReader
from hgsa_client.tables.vocabulary import ROUTING
from hgsa_client.ticks import Clock, finer
from hgsa_client.ticks.clock import NANOSECOND
from hgsa_client.ticks.units import SECONDS, TICKS, parse_unit

_FOR_ROUTINGS = (
    *("sheet", "skip_sheets", "order", "repeats", "zero_wait_after", "orders", "progress"),
    *("per_piece", "machine_lists", "matrix", "priority", "skip_orders"),
    *("people", "tools", "links"),
)


def apply_options(problem: Problem, options: TableOptions) -> TableProblem:
    """The flags about time and about machines work on any problem. The original is kept."""
    _refuse_routing_flags(options)
    return read_or_ask(lambda inquiry: _applied(problem, inquiry), options)


def _applied(problem: Problem, inquiry: Inquiry) -> TableProblem:
    options = inquiry.options
    origin, zone = origin_and_zone(options)
    unit = parse_unit(options.unit) if options.unit else None
    has_tables = any(files_of(options, kind) for kind in FILES)
    if origin or unit or has_tables:
        original, problem = problem, Problem()
        problem.CopyFrom(original)
    if Clock.of(problem).tick is None and (origin or unit not in (None, TICKS)):
        if unit == TICKS:
            raise InputError("--start needs to know what a tick is: give --unit s, min, h or d")
        unit = unit or "min"
        problem.time_unit.FromNanoseconds(int(SECONDS[unit] / NANOSECOND))
        inquiry.say(f"The problem has no time_unit, so a tick is 1 {unit}.")
    if origin:
        if Clock.of(problem).origin not in (None, origin):
            inquiry.say("--start replaces the problem's time_origin, and all its times move along.")
        problem.time_origin.FromDatetime(origin)
    clock = Clock.of(problem, unit, zone)
    book = Book([], inquiry)
    if has_tables:
        problem = _with_tables(problem, clock, book)
    clock = Clock.of(problem, clock.unit, zone)
    notes, left_out = report(book.read, inquiry, clock), phrases(inquiry.left_out)
    return TableProblem(problem, clock, notes, left_out=left_out)


def _with_tables(problem: Problem, clock: Clock, book: Book) -> Problem:
    if problem.calendars and (book.options.shifts or book.options.holidays):
        raise InputError("this problem has calendars, so its shifts and holidays belong in those")
    shop = ShopReader(book)
    for table in shop.machine_tables:
        for field in (it for it in MachinePace._fields if it in table):
            cause = "this changes the times of a routing table, but the problem states its own"
            table.ask(table.header, field, cause)
    shop.adopt(problem)
    shop.read(clock)
    minute = [SECONDS["min"]] * shop.has_shifts  # shifts begin on any minute
    scale = Scale.fitting([*shop.times(), *minute], clock)
    if scale.tick:
        problem = finer(problem, scale.tick)
    shop.add_to(problem, Scale(Clock.of(problem).tick), clock)
    for table in book.read:
        ask_about_columns(table)
    for note in scale.notes:
        book.inquiry.say(note)
    if shop.has_shifts:
        book.inquiry.say(
            "Only operations that the problem marks as resumable pause between shifts."
        )
    return problem


def _refuse_routing_flags(options: TableOptions) -> None:
    given = [name for name in _FOR_ROUTINGS if getattr(options, name)]
    if HeaderFinder(ROUTING, options.columns).chosen:
        given.append("columns")
    if options.downtime_sheet and not options.downtime:
        given.append("downtime_sheet")
    if given:
        raise InputError(f"{flag_for(given[0])} is for routing tables, and this problem is not one")
