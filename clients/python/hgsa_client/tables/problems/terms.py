"""Reads what is asked of an order: its quantity, release, due date, weight and priority."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from fractions import Fraction
from math import lcm

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import place_among, says
from hgsa_client.tables.problems.routing import Order, Routing
from hgsa_client.ticks.dates import Written

_FINEST_WEIGHT = 10**4


class Terms:
    """Of a table of orders, or of a routing that has them beside its operations."""

    def __init__(self, times: TimeReader, priority: str | None) -> None:
        self._times, self._table, self._priority = times, times.table, priority
        self._released_early: list[str] = []
        self._undated: set[str] = set()
        self._has_clock_times = any(
            written and written.clock
            for row in (self._table.rows if "due" in self._table else ())
            if (written := self._try_written(row))
        )
        self._due_time = self._clock_column()

    def read(self, order: Order, rows: list[Row]) -> None:
        """What the rows do not give stays as it is."""
        times = self._times
        if counts := self._values(rows[:1], "quantity", times.number):
            order.quantity = counts[0]
        if (release := self._release(order, rows)) is not None:
            order.release = max(release, Fraction(0))
            self._released_early += [order.id] * (release < 0)
        if dues := self._values(rows, "due", self._due):
            order.due = max(dues)
            if len(set(dues)) > 1:
                self._table.notes.append("Where a product has several due dates, the last counts.")
        if weights := self._values(rows, "weight", times.number):
            order.weight = max(weights)
            if len(set(weights)) > 1:
                self._table.notes.append("Where a product has several weights, the largest counts.")
        if self._priority and (ranks := self._values(rows, "priority", self._rank)):
            order.priority = max(ranks)

    def _values(
        self, rows: list[Row], field: str, read: Callable[[Row, str], Fraction | None]
    ) -> list[Fraction]:
        if field not in self._table:
            return []
        distinct = {row.cells.get(self._table.columns[field]): row for row in reversed(rows)}
        values = (self._table.value(row, field, read) for row in distinct.values())
        return [value for value in values if value is not None]

    def _release(self, order: Order, rows: list[Row]) -> Fraction | None:
        table = self._table
        stated = next((row for row in rows if table.holds(row, "release")), None)
        with table.unless_unreadable("release"):
            if stated is None or self._is_undated(stated, "release"):
                return None
            release = agreed_moment(self._times, rows, "release", f"product {order.id!r}")
            if stated is not rows[0] and release and not _is_first(stated, order.routing):
                table.notes.append(
                    f"The release time of {order.id!r} stands beside a later operation, "
                    "but holds for the whole product."
                )
            return release
        return None

    def _is_undated(self, row: Row, field: str) -> bool:
        if self._times.clock.origin is None and self._times.written(row, field):
            self._undated.add(field)
            return True
        return False

    def _due(self, row: Row, field: str) -> Fraction | None:
        times = self._times
        if self._is_undated(row, field):
            return None
        if (written := times.written(row, field)) is None:
            with times.clock.suggesting_a_date():
                return times.signed(row, field)
        if written.day and self._due_time and self._table.holds(row, self._due_time):
            at = times.written(row, self._due_time)
            return times.moment(row, field, written._replace(clock=at and at.clock))
        # Programs write a bare date as its midnight.
        if written.day and (written.clock is None or not self._has_clock_times):
            self._table.notes.append("A due date with no time of day lasts to the end of its day.")
            return times.end_of_day(row, field, written)
        return times.moment(row, field, written)

    def _try_written(self, row: Row, field: str = "due") -> Written | None:
        try:
            return self._times.written(row, field) if self._table.holds(row, field) else None
        except InputError:
            return None  # remarked on when it is read

    def _clock_column(self) -> str | None:
        """A column "Due time" beside "Due date"."""
        table = self._table
        for column in table.named_like("due") if "due" in table else ():
            if column not in table.columns.values():
                table.columns["due_time"] = column
                found = [
                    self._try_written(row, "due_time") for row in table.rows if column in row.cells
                ]
                if found and all(
                    it and it.day is None and (it.clock or timedelta()).days < 2 for it in found
                ):
                    table.notes[:] = [it for it in table.notes if "can each be the due" not in it]
                    return "due_time"
                del table.columns["due_time"]
        return None

    def _rank(self, row: Row, field: str) -> Fraction:
        """Higher is more urgent."""
        text = self._table.text(row, field)
        if says(text, "urgency"):
            return Fraction(place_among(text, "urgency") - place_among("critical", "urgency"))
        is_letter = len(text) == 1 and text.isascii() and text.isalpha()
        rank = Fraction(ord(text.upper()) - 64) if is_letter else self._times.number(row, field)
        return rank if self._priority == "high-first" else -rank

    def remarks(self) -> Iterator[str]:
        table = self._table
        if self._released_early:
            yield f"Released before the plan starts, so at once: {listed(self._released_early)}."
        for field in sorted(self._undated):
            yield (
                f"The {field} dates in {table.name(field)!r} were left out, as they cannot be "
                'placed. Say when the plan starts, as in --start "2026-03-02 06:00".'
            )
        if "priority" in table and not self._priority:
            yield (
                f"{table.name('priority')!r} was left out, since it can run either way. To make "
                "weights of it, pass --priority low-first if 1 is the most urgent, else "
                "--priority high-first."
            )


def _is_first(row: Row, routing: Routing) -> bool:
    firsts = (step for step in routing.steps.values() if not step.predecessors)
    return any(row is each for step in firsts for each in step.rows)


def settle_weights(orders: list[Order]) -> Iterator[str]:
    """Makes weights of the priorities, and whole numbers of the weights."""
    if ranks := [order.priority for order in orders if order.priority is not None]:
        shift = 0 if min(ranks) >= 1 else 1 - min(ranks)
        for order in orders:
            if order.priority is not None:
                order.weight = (order.priority + shift) * (
                    1 if order.weight is None else order.weight
                )
        least, most = float(min(ranks) + shift), float(max(ranks) + shift)
        yield f"The priorities became weights from {least:g} to {most:g}."
    factor = lcm(*(order.weight.denominator for order in orders if order.weight))
    if factor > 1:
        rounded = ", and then rounded up" * (factor > _FINEST_WEIGHT)
        factor = min(factor, _FINEST_WEIGHT)
        for order in orders:
            order.weight = Fraction(-(-factor * (1 if order.weight is None else order.weight) // 1))
        yield f"Weights are whole numbers, so each was multiplied by {factor:,}{rounded}."
    if heavy := [order.id for order in orders if (order.weight or 0) >= 2**63]:
        raise InputError(f"these weights are too large: those of {listed(heavy)}")


def read_fixed_starts(times: TimeReader, routings: list[Routing]) -> None:
    table = times.table
    for step in (
        (step for it in routings for step in it.steps.values()) if "fixed_start" in table else ()
    ):
        step.fixed_start = agreed_moment(times, step.rows, "fixed_start", repr(step.id))
        if step.fixed_start is not None and step.fixed_start < 0:
            raise table.fault(
                step.rows[0],
                "fixed_start",
                f"{step.id!r} starts before the plan does. Give an earlier --start",
            )


def agreed_moment(times: TimeReader, rows: list[Row], field: str, owner: str) -> Fraction | None:
    """The one time that these rows give, on any or all of them."""
    stated = (
        [row for row in rows if times.table.optional(row, field)] if field in times.table else []
    )
    if not stated:
        return None
    try:
        moment = times.moment(stated[0], field)
        for row in stated[1:]:
            if times.moment(row, field) != moment:
                cause = (
                    f"{owner} can have only one such time, but row {stated[0].number} gives another"
                )
                raise times.table.fault(row, field, cause)
    except InputError as error:
        raise InputError(f"{error}. To leave the column out, pass --column {field}=") from None
    return moment
