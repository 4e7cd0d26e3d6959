"""Reads what is asked of an order: its quantity, release, due date, weight and priority."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from hgsa_client.tables.cells.grid import Row, Unreadable, tidy
from hgsa_client.tables.fields.table import Table, is_nothing
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.headers.evidence import SAMPLED_ROWS
from hgsa_client.tables.problems.orders.due_dates import DueDates
from hgsa_client.tables.problems.orders.weights import Priorities
from hgsa_client.tables.problems.routing import Order, Routing, steps_of
from hgsa_client.tables.vocabulary import ORDERS, ROUTING, read_words


class Terms:
    """Of a table of orders, or of a routing that has them beside its operations."""

    def __init__(self, times: TimeReader) -> None:
        self._times, self._table = times, times.table
        _drop_mass(self._table)
        self._due_dates, self._priorities = DueDates(times), Priorities(times)

    def read(self, order: Order, rows: list[Row]) -> None:
        """What the rows do not give stays as it is."""
        times = self._times
        if counts := self._values(rows[:1], "quantity", times.number):
            order.quantity = counts[0]
        if (release := self._release(order, rows)) is not None:
            order.release = max(release, Fraction(0))
        if dues := self._values(rows, "due", self._due_dates.read):
            order.due = self._due_dates.choose(order, rows[0], dues)
        if (weight := self._sole(order, rows, "weight", times.number)) is not None:
            order.weight = weight
        if (rank := self._sole(order, rows, "priority", self._priorities.rank)) is not None:
            order.priority = rank
        elif order.priority is None:
            order.priority = self._priorities.default

    def read_pieces(self, order: Order, row: Row) -> None:
        """What a table of orders says has become of them."""
        made, scrapped, left = (
            self._table.value(row, field, self._times.number)
            for field in ("good_pieces", "scrap_pieces", "remaining_pieces")
        )
        order.made, order.scrapped = made or Fraction(0), scrapped or Fraction(0)
        if left is not None and order.quantity is None:
            order.quantity = left + order.made + order.scrapped
        elif left is not None and order.quantity is not None:
            order.made = max(order.quantity - order.scrapped - left, Fraction(0))

    def _values(
        self, rows: list[Row], field: str, read: Callable[[Row, str], Fraction | None]
    ) -> list[Fraction]:
        if field not in self._table:
            return []
        distinct = {row.cells.get(self._table.columns[field]): row for row in reversed(rows)}
        values = (self._table.value(row, field, read) for row in distinct.values())
        return [value for value in values if value is not None]

    def _sole(
        self, order: Order, rows: list[Row], field: str, read: Callable[[Row, str], Fraction]
    ) -> Fraction | None:
        values = set(self._values(rows, field, read))
        if len(values) > 1:
            self._table.ask(rows[0], field, f"{order.id!r} has more than one {field}")
        return max(values, default=None)

    def _release(self, order: Order, rows: list[Row]) -> Fraction | None:
        """One on the first row, or on every first step, is the order's. Any other is its step's."""
        table, steps = self._table, order.routing.steps.values()
        releases = self._values(rows, "release", self._times.moment)
        if not releases or table.vocabulary is not ROUTING:
            return max(releases, default=None)
        firsts = [it.rows for it in steps if not it.predecessors]
        is_for_all = table.holds(rows[0], "release") or all(
            any(table.holds(row, "release") for row in own) for own in firsts
        )
        shared = min(releases) if is_for_all else None
        for step in steps if len(set(releases)) > 1 or not is_for_all else ():
            own = agreed_moment(self._times, step.rows, "release", repr(step.id))
            step.release = max(step.release, own if own and own != shared else Fraction(0))
        return shared


def _drop_mass(table: Table) -> None:
    """A weight in kilograms is not how much lateness counts."""
    texts = table.texts("weight")[:SAMPLED_ROWS]
    if any(texts) and all("mass" in read_words(text).concepts for text in texts if text):
        table.drop("weight")


def read_step_times(times: TimeReader, routings: list[Routing]) -> None:
    table = times.table
    for step in steps_of(routings) if "step_release" in table else ():
        release = agreed_moment(times, step.rows, "step_release", repr(step.id))
        step.release = max(release or step.release, step.release)
    for step in steps_of(routings) if "fixed_start" in table else ():
        step.fixed_start = agreed_moment(times, step.rows, "fixed_start", repr(step.id))
        if step.fixed_start is not None and step.fixed_start < 0:
            cause = f"{step.id!r} starts before the plan does. Give an earlier --start"
            table.ask(step.rows[0], "fixed_start", cause)


def agreed_moment(times: TimeReader, rows: list[Row], field: str, owner: str) -> Fraction | None:
    """The one time that these rows give, on any or all of them."""
    table = times.table
    stated = [
        (row, it) for row in rows if (it := table.value(row, field, times.moment)) is not None
    ]
    for row, moment in stated:
        if moment != stated[0][1]:
            other = stated[0][0].number
            table.ask(
                row, field, f"{owner} can have only one such time, but row {other} gives another"
            )
    return stated[0][1] if stated else None


def read_labels(times: TimeReader, rows: Iterable[tuple[Order, Row]]) -> None:
    """What lists show for each order, unless another table has said so."""
    table, column = times.table, _item_column(times.table)
    count = "quantity_label" if "quantity_label" in table else "quantity"
    for order, row in rows:
        text = row.cells.get(column, "")
        is_void = isinstance(text, Unreadable) or (is_nothing(text) and "item_label" not in table)
        order.item_label = order.item_label or ("" if is_void else tidy(text))
        order.quantity_label = order.quantity_label or table.trial(row, count, times.number)


def _item_column(table: Table) -> int:
    columns = table.columns
    if "item_label" in table or (table.vocabulary is ORDERS and "item" in table):
        return columns.get("item_label", columns.get("item", -1))
    named = [it for it in table.named_like("item", "product") if it != columns.get("product")]
    return next((it for it in named if "item" in table.concepts_at(it)), -1)
