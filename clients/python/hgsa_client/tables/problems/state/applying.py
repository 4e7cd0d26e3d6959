"""Applies the bookings to the orders: what is left of each, and which of its work is fact."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from hgsa_client.errors.questions import answer
from hgsa_client.tables.problems.progress import StepReport
from hgsa_client.tables.problems.routing import Order, Step
from hgsa_client.tables.problems.state.bookings import Bookings, StepBooking
from hgsa_client.tables.problems.state.closed_work import closed_steps, with_outer_waits, without
from hgsa_client.tables.problems.state.pieces import count_pieces
from hgsa_client.tables.problems.work.durations import duration
from hgsa_client.tables.shop.machines import MachinePace
from hgsa_shop.model.schedule import OperationKey


@dataclass
class WorkInProgress:
    """The shop as the tables report it.

    Attributes:
        reports: What they say.
        facts: The same with a start, for the work that a plan can show as begun.
        finished: The steps that are done at no known time, and so are in no order.
    """

    paces: Mapping[str, MachinePace]
    now: Fraction = Fraction(0)
    orders: list[Order] = field(default_factory=list)
    reports: dict[OperationKey, StepReport] = field(default_factory=dict)
    facts: dict[OperationKey, StepReport] = field(default_factory=dict)
    finished: set[OperationKey] = field(default_factory=set)
    shortfalls: list[str] = field(default_factory=list)
    closed: list[str] = field(default_factory=list)  # the orders with nothing left to do
    _busy: set[str] = field(default_factory=set)

    def apply(
        self,
        orders: list[Order],
        bookings: Bookings,
        now: Fraction | None,
        in_plan: Mapping[str, set[str]],
    ) -> None:
        """With no `now`, it is the last time that was booked."""
        timed = {
            (it, name): own.report
            for it in bookings
            for name, own in bookings[it].items()
            if own.report
        }
        booked = (time for it in timed.values() if (time := it.end or it.start))
        self.now = max(booked, default=Fraction(0)) if now is None else now
        routings = {order.id: order.routing for order in orders}
        self._busy.update(
            machine
            for (name, step), report in timed.items()
            if report.status == "running" and report.start is not None
            for machine in (
                [report.machine_id] if report.machine_id else routings[name].steps[step].work
            )
        )
        for order in orders:
            self._add(order, bookings.get(order.id, {}), in_plan.get(order.id, set()))

    def _add(self, order: Order, bookings: dict[str, StepBooking], in_plan: set[str]) -> None:
        if shortfall := count_pieces(order, bookings, self.paces):
            self.shortfalls.append(shortfall)
        for name, booking in bookings.items():
            if booking.rest is not None:
                bookings[name] = self._with_rest(order, order.routing.steps[name], booking)
        cancelled, done = closed_steps(order.routing, bookings, in_plan)
        if cancelled or done:
            order.routing = without(order.routing, cancelled, done)
            self.finished.update((order.id, name) for name in done)
        steps = order.routing.steps
        is_made = order.quantity and order.made + order.scrapped >= order.quantity
        if not steps or is_made:
            self.closed.append(order.id)
            return
        reports = {
            name: it.report
            for name, it in bookings.items()
            if it.report and name in steps and name not in done
        }
        for name, report in reports.items():
            self.reports[order.id, name] = report
            _ask_about_early_work(bookings[name])
            if fact := self._fact(order, steps[name], report, reports):
                self.facts[order.id, name] = fact
        over = [
            name
            for name, wait in order.routing.lead_outs.items()
            if name in reports and (end := reports[name].end) is not None and end + wait <= self.now
        ]
        begun = [name for name, report in reports.items() if report.status != "open"]
        order.routing = with_outer_waits(order.routing, begun, over)
        self.orders.append(order)

    def _with_rest(self, order: Order, step: Step, booking: StepBooking) -> StepBooking:
        """Exports give work that has not begun its whole duration, or 0, as its remainder."""
        rest, report = booking.rest or Fraction(0), booking.report
        wholes = [duration(work, order, self.paces.get(it)) for it, work in step.work.items()]
        if report and report.status == "running":  # as its pieces show
            return booking._replace(report=report._replace(remaining=rest))
        if rest in wholes or (report and not (rest and report.status == "open")):
            return booking
        if report or rest > max(wholes):
            order.rests[step.id] = rest
            return booking
        return booking._replace(
            report=StepReport("running", remaining=rest) if rest else StepReport("done")
        )

    def _fact(
        self, order: Order, step: Step, report: StepReport, reports: dict[str, StepReport]
    ) -> StepReport | None:
        machine = report.machine_id or next(iter(step.work))
        if report.status == "done" and report.end is None and report.start is not None:
            work = step.work.get(machine) or next(iter(step.work.values()))
            end = report.start + duration(work, order, self.paces.get(machine))
            return report._replace(end=max(min(end, self.now), report.start))
        if report.start is not None or report.end is not None:
            return report._replace(start=report.end if report.start is None else report.start)
        if report.status != "running":
            return None
        # With no start, it is under way now, unless that would put it where it cannot be.
        is_next = all(it in reports and reports[it].status == "done" for it in step.predecessors)
        if is_next and machine not in self._busy and (report.machine_id or len(step.work) == 1):
            self._busy.add(machine)
            return report._replace(start=self.now)
        if report.remaining is not None and step.id not in order.pieces:
            order.rests[step.id] = report.remaining
        return None


def _ask_about_early_work(booking: StepBooking) -> None:
    table, report = booking.table, booking.report
    is_unknown = report and report.status == "running" and report.remaining is None
    if booking.is_early and is_unknown and table.options.early_work is None:
        table.ask(
            booking.row,
            "actual_start",
            "this work runs since before the plan's start. Give its remaining time, or an earlier "
            "--start",
            answer("such work still needs its whole time", "early_work", "from-start"),
        )
