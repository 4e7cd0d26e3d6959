"""Reads a routing, and the tables beside it, as a `Problem`."""

from collections.abc import Iterator
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables.cells.opening import is_workbook, open_sheets
from hgsa_client.tables.fields.headers import HeaderFinder
from hgsa_client.tables.fields.ids import Spellings
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.sheets import Book
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import ORDERS, PROGRESS, ROUTING
from hgsa_client.tables.layouts.finding import routing_sheet
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.building import Products
from hgsa_client.tables.problems.choices import MachineCells
from hgsa_client.tables.problems.families import read_families
from hgsa_client.tables.problems.links.order import link
from hgsa_client.tables.problems.links.waits import read_pauses, read_waits
from hgsa_client.tables.problems.links.zero_wait import group
from hgsa_client.tables.problems.missing import settle_missing
from hgsa_client.tables.problems.orders import OrderBook
from hgsa_client.tables.problems.products import by_product
from hgsa_client.tables.problems.progress import (
    PROGRESS_FIELDS,
    Report,
    Reports,
    about_progress,
    last_booking,
    read_bookings,
    read_report,
)
from hgsa_client.tables.problems.remarks import about_book, about_columns, about_zone, brief
from hgsa_client.tables.problems.routing import Order, Routing
from hgsa_client.tables.problems.steps import add_steps
from hgsa_client.tables.problems.terms import Terms, read_fixed_starts, settle_weights
from hgsa_client.tables.problems.whole_plan import WholePlan
from hgsa_client.tables.problems.work import WorkReader
from hgsa_client.tables.shop.machines import NO_MACHINE, PROPERTIES
from hgsa_client.tables.shop.shop import Shop
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import NANOSECOND


class TableProblem(NamedTuple):
    problem: Problem
    clock: Clock  # knows the user's unit and time zone, which the problem cannot hold
    notes: tuple[str, ...]  # how the file was understood, a sentence each
    progress: Reports = MappingProxyType({})  # also of work that has a status but no times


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
    finder = HeaderFinder(ROUTING, options.columns)
    return Book(open_sheets(data, name, options.encoding, finder.count), options)


def read_problem(data: bytes, name: str, options: TableOptions | None = None) -> TableProblem:
    return _Reader(open_book(data, name, options or TableOptions())).read()


class _Reader:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._table = Table(routing_sheet(book), HeaderFinder(ROUTING, book.options.columns))
        self._plan = WholePlan(book, self._table)
        self._options = self._plan.options
        settle_missing(self._table, self._options)
        self._shop = Shop(book)
        self._times = self._times_of(self._table)
        self._routings = by_product(self._table, self._options)
        self._order_book = self._find_orders()
        self._cells = MachineCells(self._table, self._shop.machine_tables, self._options)
        self._notes: list[str] = []

    def read(self) -> TableProblem:
        table, shop, clock = self._table, self._shop, self._plan.clock
        work, source = self._read_routings()
        orders = self._read_orders()
        self._read_machines(orders)
        read_families(table, self._routings, orders, shop)
        progress = self._read_progress(orders)
        shop.read(clock)
        read_pauses(table, self._routings, has_shifts=shop.has_shifts)

        products = Products(orders, progress)
        stated = self._plan.earliest_start()
        earliest = last_booking(progress) if stated is None else stated
        if work.multiplies and clock.unit in ("s", "ms") and not self._options.unit:
            clock = replace(clock, unit="min")  # seconds a piece add up to minutes
        scale = Scale.fitting([earliest, *products.times(), *shop.times()], clock)
        problem = Problem(earliest_start=scale.up(earliest))
        if scale.tick:
            problem.time_unit.FromNanoseconds(int(scale.tick / NANOSECOND))
        self._plan.add_to(problem)
        products.add_to(problem, scale)
        shop.add_to(problem, scale, clock)

        shown = Clock.of(problem, self._options.unit or clock.unit, clock.zone)
        notes = [source, *about_columns(table), *work.remarks(), *about_book(self._book)]
        notes += [*self._notes, *scale.notes, *shop.notes, *shop.about_nights(shown)]
        notes += about_progress(progress, shown, problem.earliest_start)
        notes += [*about_zone(shown, self._options), *table.remarks()]
        return TableProblem(problem, shown, brief(notes), progress)

    def _times_of(self, table: Table) -> TimeReader:
        if table.is_guess("family") and not self._shop.has_changeovers:
            del table.columns["family"]  # a colour is a mere remark, unless changing it takes time
        return TimeReader(table, self._plan.clock, self._options)

    def _find_orders(self) -> OrderBook | None:
        tables = self._book.tables(ORDERS)
        for table in tables[1:]:
            self._book.leave_out(table, table.fault(table.header, None, "one sheet has the orders"))
        for table in tables[:1]:
            if (orders := OrderBook(table, self._routings)).fits:
                return orders
            self._book.leave_out(
                table, table.fault(table.header, None, orders.misfit(self._routings))
            )
        return None

    def _read_routings(self) -> tuple[WorkReader, str]:
        """Also says where the order of operations came from."""
        table, options, orders = self._table, self._options, self._order_book
        ordered = orders is not None and "quantity" in orders.table
        if orders and orders.by_item:
            for field in ("fixed_start", *PROGRESS_FIELDS):  # those are of one order
                table.columns.pop(field, None)
        work = WorkReader(self._times, self._routings, options, ordered=ordered)
        for routing in self._routings:
            add_steps(routing, self._cells, work, options)
        source = link(table, self._routings, options)
        group(table, self._routings, options)
        read_waits(self._times, self._routings)
        read_fixed_starts(self._times, self._routings)
        self._notes += [*self._cells.remarks(), *_about_alternatives(self._routings)]
        return work, source

    def _read_orders(self) -> list[Order]:
        orders = [Order(routing.id, routing) for routing in self._routings]
        terms = Terms(self._times, self._options.priority)
        for order in orders:
            terms.read(order, order.routing.rows)
        self._notes += terms.remarks()
        if self._order_book:
            table = self._order_book.table
            terms = Terms(self._times_of(table), self._options.priority)
            with self._book.offering_to_skip(table):
                orders = self._order_book.join(orders, terms)
            self._notes += terms.remarks()
        self._notes += settle_weights(orders)
        if self._options.priority and all(order.priority is None for order in orders):
            raise InputError("--priority needs that column: name it with --column priority=HEADER")
        return orders

    def _read_machines(self, orders: list[Order]) -> None:
        machines = self._shop.machines
        has_properties = any(field in self._table for field in PROPERTIES)
        for routing in {id(order.routing): order.routing for order in orders}.values():
            for step in routing.steps.values():
                machines.ids |= dict.fromkeys(step.work)
                for row in step.rows if has_properties else ():
                    for machine in self._cells.of(row):
                        if machine != NO_MACHINE or self._table.text(row, "machine") == machine:
                            machines.read_properties(self._times, row, machine)

    def _read_progress(self, orders: list[Order]) -> Reports:
        ids = self._shop.machines.ids
        machines = Spellings(self._options.similar_ids, ids)
        progress: dict[tuple[str, str], Report] = {
            (order.id, step.id): report
            for order in (orders if any(it in self._table for it in PROGRESS_FIELDS) else ())
            for step in order.routing.steps.values()
            if (report := read_report(self._times, step.rows, machines))
        }
        for table in self._book.tables(PROGRESS):
            with self._book.offering_to_skip(table):
                progress |= read_bookings(self._times_of(table), orders, machines)
        ids |= dict.fromkeys(it.machine_id for it in progress.values() if it.machine_id)
        return progress


def _about_alternatives(routings: list[Routing]) -> Iterator[str]:
    steps = (step for routing in routings for step in routing.steps.values())
    if count := sum(len(step.rows) > 1 < len(step.work) for step in steps):
        yield f"Operations with a row for each machine that can run them: {count}."
