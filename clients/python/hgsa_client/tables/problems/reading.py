"""Reads a routing, and the tables beside it, as a `Problem`."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Sheet
from hgsa_client.tables.cells.opening import is_workbook, open_sheets
from hgsa_client.tables.fields.inquiry import Inquiry
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import times_of
from hgsa_client.tables.headers.finding import HeaderFinder
from hgsa_client.tables.layouts.finding import routing_sheet
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.building import Products
from hgsa_client.tables.problems.checks.columns import ask_about_columns
from hgsa_client.tables.problems.checks.plausibility import (
    ask_about_durations,
    ask_about_machine_units,
    refuse_plan_as_progress,
    refuse_plan_as_routing,
)
from hgsa_client.tables.problems.checks.sheets import ask_about_sheets
from hgsa_client.tables.problems.converted import is_converted
from hgsa_client.tables.problems.demand import DemandReader
from hgsa_client.tables.problems.links.between_orders import LinkReader
from hgsa_client.tables.problems.links.waits import read_pauses
from hgsa_client.tables.problems.needs.building import NeedWriter
from hgsa_client.tables.problems.orders.new import NewOrder
from hgsa_client.tables.problems.progress import StepReports
from hgsa_client.tables.problems.remarks import phrases, report
from hgsa_client.tables.problems.rounds import read_or_ask
from hgsa_client.tables.problems.routing import steps_of
from hgsa_client.tables.problems.state.applying import WorkInProgress
from hgsa_client.tables.problems.state.bookings import BookingReader
from hgsa_client.tables.problems.steps.families import read_families, settle_family_column
from hgsa_client.tables.problems.steps.missing import settle_missing
from hgsa_client.tables.problems.steps.working_days import count_working_days
from hgsa_client.tables.problems.whole_plan import WholePlan
from hgsa_client.tables.problems.work.batches import read_batches
from hgsa_client.tables.problems.work.sizes import read_sizes
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.shop.machines import NO_MACHINE, settle_capacity
from hgsa_client.tables.shop.shop import ShopReader
from hgsa_client.tables.vocabulary import LINKS, ORDERS, PROGRESS, ROUTING, SETTINGS
from hgsa_client.tables.vocabulary.systems import ErpRule
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import NANOSECOND
from hgsa_shop.model.schedule import OperationKey


@dataclass(frozen=True)
class TableProblem:
    """A problem, how its author counts time, and what they should know of how it was read.

    Attributes:
        progress: What a table says of each operation's progress, by product and operation id.
        left_out: What the user chose to leave out. It belongs beside a plan's headline.
        shortfalls: The orders that scrap has left short, which belong there too.
        progress_lists: That option's value, wherever it was given.
        finished: The work that is done at no known time, and so is not in the problem.
        items: Those whose routings a table has, so that they can be ordered.
    """

    problem: Problem
    clock: Clock
    notes: tuple[str, ...] = ()
    progress: StepReports = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    shortfalls: tuple[str, ...] = ()
    progress_lists: str | None = None
    finished: frozenset[OperationKey] = frozenset()
    items: tuple[str, ...] = ()


def looks_like_table(data: bytes) -> bool:
    finder = HeaderFinder(ROUTING, {})
    try:
        if is_workbook(data):
            return True
        book = open_book(data, "", TableOptions())
        return finder.count(book.sheets[0].rows) >= 2 or routing_sheet(book).rearranged
    except InputError:
        return False


def open_book(data: bytes, name: str, options: TableOptions) -> Book:
    return Book(_sheets(data, name, options), Inquiry(options))


def _sheets(data: bytes, name: str, options: TableOptions) -> list[Sheet]:
    return open_sheets(data, name, options.encoding, HeaderFinder(ROUTING, options.columns).count)


def read_problem(
    data: bytes,
    name: str,
    options: TableOptions | None = None,
    in_plan: Collection[OperationKey] = (),
    new_orders: Sequence[NewOrder] = (),
) -> TableProblem:
    """Finished work that is `in_plan` stays in the problem, for a replan to place."""
    options = options or TableOptions()
    sheets = _sheets(data, name, options)
    return read_or_ask(lambda inquiry: _read(Book(sheets, inquiry), in_plan, new_orders), options)


def _read(book: Book, in_plan: Collection[OperationKey], new: Sequence[NewOrder]) -> TableProblem:
    inquiry = book.inquiry
    table = _routing(book)
    plan = WholePlan(book, table)
    settle_missing(table)
    shop = ShopReader(book, table)
    shop.read_resources(plan.clock)
    settle_capacity(table)
    settle_family_column(table, shop)
    progress = book.tables(PROGRESS)
    demand = DemandReader(book, times_of(table, plan.clock), shop, progress, new)
    read_families(table, demand.routings, demand.orders, shop)
    shop.read(plan.clock)
    has_working_days = count_working_days(demand.work, demand.routings, demand.cells, shop)
    read_pauses(table, demand.routings, shop.machines.furnaces, has_shifts=shop.has_shifts)
    whole_routings = {order.id: order.routing for order in demand.orders}
    state = _state(book, demand, progress, plan, shop, in_plan)
    read_batches(demand.work.times, state.orders, shop.machines.furnaces)
    read_sizes(demand.work.times, demand.ordered_times, state.orders, shop.machines.furnaces)
    links = LinkReader(whole_routings, state, demand.selection)
    for each in (table, *(it for it in book.read if it.vocabulary is ORDERS)):
        links.read_columns(each)
    for each in book.tables(LINKS):
        with book.going_on(each):
            links.read_table(times_of(each, plan.clock))
    needs = NeedWriter(shop.resources, is_exact=inquiry.is_converted)
    products = Products(state, links.found, needs)
    for each in (table, *(it for it in book.read if it.vocabulary is not SETTINGS)):
        ask_about_columns(each, counts_pieces=demand.counts_pieces or each in progress)
    ask_about_sheets(book)
    ask_about_machine_units(table, shop.machine_tables)
    ask_about_durations(table, state, products.durations, plan.clock)

    clock = plan.clock
    is_too_fine = demand.work.multiplies and clock.unit in ("s", "ms")
    if (is_too_fine or has_working_days) and not inquiry.options.unit:
        clock = replace(clock, unit="h" if has_working_days else "min")
    scale = Scale.fitting(
        [state.now, plan.margin or state.now, *products.times(), *shop.times()], clock
    )
    problem = Problem(earliest_start=scale.up(state.now))
    if scale.tick:
        problem.time_unit.FromNanoseconds(int(scale.tick / NANOSECOND))
    plan.add_to(problem, scale)
    products.add_to(problem, scale)
    shop.add_to(problem, scale, clock)

    shown = Clock.of(problem, inquiry.options.unit or clock.unit, clock.zone)
    for note in scale.notes:
        inquiry.say(note)
    if state.facts:
        inquiry.say(
            f"Work has begun, so the rest starts from {shown.format_time(problem.earliest_start)}."
        )
    return TableProblem(
        problem,
        shown,
        report([table, *book.read], inquiry, shown),
        state.reports,
        phrases(inquiry.left_out),
        tuple(state.shortfalls),
        inquiry.options.progress_lists,
        frozenset(state.finished),
        demand.items,
    )


def _routing(book: Book) -> Table:
    sheet = routing_sheet(book)
    refuse_plan_as_routing(sheet)
    table = Table(sheet, HeaderFinder(ROUTING, book.options.columns), book.inquiry)
    book.inquiry.is_converted = is_converted(book, table)
    return table


def _state(
    book: Book,
    demand: DemandReader,
    progress: list[Table],
    plan: WholePlan,
    shop: ShopReader,
    in_plan: Collection[OperationKey],
) -> WorkInProgress:
    machines, routing = shop.machines, demand.work.table
    bookings = BookingReader(demand.work.times, machines).of_routing(demand.orders)
    for table in progress:
        with book.going_on(table):
            refuse_plan_as_progress(table)
            reader = BookingReader(times_of(table, plan.clock), machines)
            reader.add_rows(bookings, demand.orders, demand.selection)
    planned = defaultdict(set)
    for order, step in in_plan:
        planned[order].add(step)
    state = WorkInProgress({} if routing.follows(ErpRule.FINISHED_TIMES) else machines.paces)
    state.apply(demand.orders, bookings, plan.earliest_start(), planned)
    book.inquiry.pass_over("the closed order", *state.closed)
    if not state.orders and not book.inquiry.has_questions:
        raise InputError(f"{routing.sheet.place}: no open work is left to plan")
    machines.ids |= dict.fromkeys(it.machine_id for it in state.reports.values() if it.machine_id)
    if any(NO_MACHINE in step.work for step in steps_of(it.routing for it in state.orders)):
        machines.ids.setdefault(NO_MACHINE)
    return state
