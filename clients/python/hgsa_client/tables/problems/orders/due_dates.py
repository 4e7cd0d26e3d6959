"""Reads when an order is due. A date with no time of day lasts to its end."""

from fractions import Fraction

from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.routing import Order


class DueDates:
    def __init__(self, times: TimeReader) -> None:
        self._times, self._table = times, times.table
        table = self._table
        self._has_clock_times = any(
            written and written.clock
            for row in (table.rows if "due" in table else ())
            if (written := table.trial(row, "due", times.written))
        )

    def read(self, row: Row, field: str) -> Fraction:
        times, table = self._times, self._table
        if (written := times.written(row, field)) is None:
            with times.clock.suggesting_a_date():
                return times.signed(row, field)
        if written.day and table.holds(row, "due_time"):
            at = times.written(row, "due_time")
            return times.moment(row, field, written._replace(clock=at and at.clock))
        if written.day and (written.clock is None or (not written.clock and self._ends_day(row))):
            return times.end_of_day(row, field, written)
        return times.moment(row, field, written)

    def _ends_day(self, row: Row) -> bool:
        """Programs write a bare date as its midnight."""
        table, choice = self._table, self._table.options.due_midnight
        if choice is None and self._has_clock_times:
            table.ask(
                row,
                "due",
                "other due dates have a time of day, so 00:00 can be a time too, or a bare date",
                answer("such an order is due by the end of that day", "due_midnight", "end-of-day"),
                answer("it is due as that day begins", "due_midnight", "start-of-day"),
            )
        return choice != "start-of-day"

    def choose(self, order: Order, row: Row, dues: list[Fraction]) -> Fraction:
        """Among these, and the one that another table has given."""
        table, choice = self._table, self._table.options.due_dates
        stated = {*dues} if order.due is None else {*dues, order.due}
        if choice is None and len(stated) > 1:
            table.ask(
                row,
                "due",
                f"{order.id!r} has more than one due date",
                answer("an order's last due date counts", "due_dates", "latest"),
                answer("its first counts", "due_dates", "earliest"),
            )
        return min(stated) if choice == "earliest" else max(stated)
