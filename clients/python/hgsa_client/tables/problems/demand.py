"""Reads the orders that are to be planned, each with the steps of its routing."""

from collections.abc import Sequence

from hgsa_client.errors import InputError
from hgsa_client.tables.fields.ids import as_id
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader, times_of
from hgsa_client.tables.problems.links.order import link
from hgsa_client.tables.problems.links.waits import read_waits
from hgsa_client.tables.problems.links.zero_wait import group
from hgsa_client.tables.problems.needs.labour_rows import take_labour_rows
from hgsa_client.tables.problems.needs.steps import read_needs
from hgsa_client.tables.problems.orders.joining import OrderTable
from hgsa_client.tables.problems.orders.new import NewOrder, add_orders, add_routings
from hgsa_client.tables.problems.orders.selection import Selection
from hgsa_client.tables.problems.orders.terms import Terms, read_labels, read_step_times
from hgsa_client.tables.problems.orders.weights import settle_weights
from hgsa_client.tables.problems.routing import Order, Routing, steps_of
from hgsa_client.tables.problems.state.bookings import BOOKED_FIELDS, PIECE_FIELDS
from hgsa_client.tables.problems.statuses import CLOSED, status_of
from hgsa_client.tables.problems.steps.choices import MachineCells
from hgsa_client.tables.problems.steps.families import settle_family_column
from hgsa_client.tables.problems.steps.products import by_product
from hgsa_client.tables.problems.steps.reading import add_steps
from hgsa_client.tables.problems.steps.variants import Versions
from hgsa_client.tables.problems.work import quantities
from hgsa_client.tables.problems.work.reading import WorkReader
from hgsa_client.tables.sheets.book import Book
from hgsa_client.tables.shop.machines import NO_MACHINE, PROPERTIES
from hgsa_client.tables.shop.shop import ShopReader
from hgsa_client.tables.vocabulary import ORDERS


class DemandReader:
    """Routings that nobody has ordered are not read, so nothing is asked about them.

    Attributes:
        counts_pieces: Whether a quantity can change the plan.
    """

    def __init__(
        self,
        book: Book,
        times: TimeReader,
        shop: ShopReader,
        progress: list[Table],
        new: Sequence[NewOrder],
    ) -> None:
        self._book, self._times, self._table, self._shop = book, times, times.table, shop
        table = self._table
        self.selection = Selection(book.inquiry)
        add_routings(table, new)
        routings = by_product(table)
        self._labour = take_labour_rows(table, routings)
        self.cells = MachineCells(table, shop.machine_tables)
        shop.machines.known |= self.cells.mentioned()
        self._order_table = self._find_orders(routings)
        add_orders(table, self._order_table, new)
        if new:  # they may have brought a column of times
            self._times = TimeReader(table, times.clock)
        self.items = self._order_table.items if self._order_table else ()
        self._tables = [table, *([self._order_table.table] if self._order_table else [])]
        shop.machines.has_sizes = any("size" in it for it in self._tables)
        self.orders = self._open_orders(routings)
        self.routings = list(dict.fromkeys(order.routing for order in self.orders))
        wanted = {id(row) for routing in self.routings for row in routing.rows}
        table.rows = [row for row in table.rows if id(row) in wanted]
        self.work = self._settle_times()
        self._read_labels()
        self.counts_pieces = self._settle_quantities(progress)
        self._read_steps()
        if self._order_table:
            self._order_table.check_size(self.orders)
        self._read_terms()
        self._read_machines()

    @property
    def _ordered(self) -> Table | None:
        """The table of orders, if it has quantities."""
        orders = self._order_table
        return orders.table if orders and orders.has_quantities else None

    def _find_orders(self, routings: list[Routing]) -> OrderTable | None:
        tables, found = self._book.tables(ORDERS), None
        for table in tables:
            orders = OrderTable(table, routings)
            if table is tables[0] and orders.fits:
                found = orders
                continue
            self._book.read.remove(table)
            if table.rows or not self._book.ways_on(table):
                cause = orders.misfit() if table is tables[0] else "another sheet has the orders"
                self._book.inquiry.take(
                    table.fault(table.header, None, cause), *self._book.ways_on(table)
                )
        return found

    def _open_orders(self, routings: list[Routing]) -> list[Order]:
        table, selection, versions = self._table, self.selection, Versions(self._table)
        if self._order_table:
            orders = self._order_table.orders(selection, versions)
            if self._order_table.by_item:
                table.drop("fixed_start", "order_status", *BOOKED_FIELDS)  # those are of one order
        else:
            orders = [
                Order(it.id, versions.of(it))
                for it in routings
                if not selection.is_skipped(it.id, table.text(it.rows[0], "product"))
            ]
        closed = {
            it.id for it in orders if status_of(table, it.routing.rows[0], "order_status") in CLOSED
        }
        for name in sorted(closed):
            selection.close(name)
        return [order for order in orders if order.id not in closed]

    @property
    def ordered_times(self) -> TimeReader | None:
        return times_of(self._order_table.table, self._times.clock) if self._order_table else None

    def _read_labels(self) -> None:
        """Before any column of quantities is dropped for changing no time."""
        if times := self.ordered_times:
            read_labels(times, ((it, it.row) for it in self.orders if it.row))
        read_labels(self._times, ((it, it.routing.rows[0]) for it in self.orders))

    def _settle_times(self) -> WorkReader:
        quantities.find_batch_size(self._table, ordered=self._ordered is not None)
        work = WorkReader(self._times, self.routings, self._ordered)
        if self._ordered and self._order_table and self._order_table.by_item:
            quantities.settle_item_quantity(self._table, self.routings, multiplies=work.multiplies)
        elif self._ordered and self._table.options.quantities == "orders":
            self._table.drop("quantity")
        for sentence in work.formula():
            self._book.inquiry.say(sentence)
        return work

    def _settle_quantities(self, progress: list[Table]) -> bool:
        table = self._table
        is_by_pieces = "transfer_quantity" in table or (
            self._shop.runs_loads and table.options.capacity == "pieces"
        )
        has_pieces = any(it in each for each in (*self._tables, *progress) for it in PIECE_FIELDS)
        if self.work.each or is_by_pieces or has_pieces:
            return True
        has_quantity = any("quantity" in each for each in self._tables)
        for each in self._tables:
            each.drop("quantity")
        is_lot = "duration" not in table or "duration" in table.concepts("duration")
        return not (is_lot or has_quantity or table.options.per_lot)

    def _read_steps(self) -> None:
        table, routings = self._table, self.routings
        for routing in routings:
            with table.going_on(routing.rows[0]):
                add_steps(routing, self.cells, self.work)
            routing.steps = {name: step for name, step in routing.steps.items() if step.rows}
        link(table, routings)
        group(table, routings)
        read_waits(self._times, routings)
        read_step_times(self._times, routings)
        read_needs(self._times, routings, self.cells, self._labour, self._shop)

    def _read_terms(self) -> None:
        terms = Terms(self._times)
        shared = {routing: Order(routing.id, routing) for routing in self.routings}
        for order in shared.values():
            terms.read(order, order.routing.rows)
        for order in self.orders:
            own = shared[order.routing]
            order.quantity, order.release, order.due = own.quantity, own.release, own.due
            order.weight, order.priority = own.weight, own.priority
        if self._order_table:
            self._read_order_table(self._order_table)
        if self.work.each:
            has_column = bool(self._ordered) or "quantity" in self._table
            quantities.ask_about_missing_quantities(
                self._table, self.work.each, self.orders, has_column=has_column
            )
        for sentence in settle_weights(self.orders):
            self._book.inquiry.say(sentence)
        tables = [self._table, *self._book.read]
        if self._book.options.priority and not any("priority" in it for it in tables):
            raise InputError("--priority needs that column: name it with --column priority=HEADER")

    def _read_order_table(self, orders: OrderTable) -> None:
        table = orders.table
        table.rows = [order.row for order in self.orders if order.row]
        settle_family_column(table, self._shop)
        terms = Terms(times_of(table, self._times.clock))
        for order in self.orders:
            if (row := order.row) is None:
                continue
            terms.read(order, [row])
            terms.read_pieces(order, row)
            order.family = as_id(table.value(row, "family", table.text) or "")
            if self.work.each and "quantity" in self._table and not orders.by_item:
                quantities.compare_quantities(self._times, order)

    def _read_machines(self) -> None:
        table, machines = self._table, self._shop.machines
        has_properties = any(field in table for field in PROPERTIES)
        for step in steps_of(self.routings):
            machines.ids |= dict.fromkeys(step.work)
            for machine in step.work:
                needs = step.needs.get(machine) or step.needs.get(next(iter(step.work)), ())
                machines.needs.setdefault(machine, set()).add(
                    tuple(it.ids for it in needs if not it.setup_only)
                )
            for row in step.rows if has_properties else ():
                for machine in self.cells.of(row):
                    if machine != NO_MACHINE or table.text(row, "machine") == machine:
                        machines.read_properties(self._times, row, machine)
