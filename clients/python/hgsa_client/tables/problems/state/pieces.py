"""Shortens steps by the pieces that are made, and later steps by those that are scrapped."""

from collections.abc import Mapping
from fractions import Fraction
from math import floor
from typing import NamedTuple

from hgsa_client.tables.problems.progress import StepReport
from hgsa_client.tables.problems.routing import Order, Step
from hgsa_client.tables.problems.state.bookings import StepBooking
from hgsa_client.tables.problems.work.durations import duration, planned_pieces
from hgsa_client.tables.shop.machines import MachinePace

_NONE = Fraction(0)


class _Flow(NamedTuple):
    planned: Fraction
    passed_on: Fraction  # at most, once the step is done


def count_pieces(
    order: Order, bookings: dict[str, StepBooking], paces: Mapping[str, MachinePace]
) -> str | None:
    """Brings the order and its reports up to date. Gives a sentence if scrap has left it short."""
    counted = [it for it in bookings.values() if it.good or it.scrap or it.left is not None]
    if not (counted or order.made or order.scrapped):
        return None
    steps = order.routing.steps
    flows: dict[str, _Flow] = {}
    for name in order.routing.running_order():
        step, booking = steps[name], bookings.get(name)
        planned = planned_pieces(next(iter(step.work.values())), order)
        if planned is None:
            _ask_for_quantity(booking)
            continue
        arriving = _arriving(planned, [steps[it] for it in step.predecessors if it in flows], flows)
        scrap = (booking and booking.scrap) or _NONE
        flows[name] = _Flow(planned, max(arriving - scrap, _NONE))
        share = planned / order.quantity if order.quantity else 1
        finished = planned - (order.made + order.scrapped) * share
        left = max(min(arriving - scrap - ((booking and booking.good) or 0), finished), _NONE)
        is_unbegun = booking and booking.status == "open"
        if booking and booking.left is not None and (booking.left or not is_unbegun):
            left = booking.left
        order.pieces[name] = left
        if booking and (report := _report(order, step, booking, bookings, arriving, paces)):
            bookings[name] = booking._replace(report=report)
            if report.start is not None or report.status == "done":
                order.pieces[name] = arriving
    return _shortfall(order, flows)


def _ask_for_quantity(booking: StepBooking | None) -> None:
    if booking is None or booking.status == "done":
        return
    for field, count in zip(("good", "scrap", "remaining"), booking[-3:], strict=True):
        if count:
            cause = "this counts pieces, but the step has no quantity"
            booking.table.ask(booking.row, f"{field}_pieces", cause)


def _arriving(planned: Fraction, before: list[Step], flows: dict[str, _Flow]) -> Fraction:
    """The parts of one lot add up. An assembly has as many as its scarcest part."""
    lots: dict[str, _Flow] = {}
    for step in before:
        flow, others = flows[step.id], lots.get(step.lot or step.id, _Flow(_NONE, _NONE))
        lots[step.lot or step.id] = _Flow(flow[0] + others[0], flow[1] + others[1])
    limits = (_enough_for(planned, it) for it in lots.values() if it.passed_on < it.planned)
    return min([planned, *limits])


def _enough_for(planned: Fraction, part: _Flow) -> Fraction:
    """40 parts for 10 pieces are 4 for each, but 12 for 10 are 2 to spare."""
    if planned > part.planned:
        return Fraction(floor(planned * part.passed_on / part.planned))
    each = part.planned // planned if planned else 1
    return part.passed_on if each == 1 else Fraction(part.passed_on // each)


def _report(
    order: Order,
    step: Step,
    booking: StepBooking,
    bookings: dict[str, StepBooking],
    arriving: Fraction,
    paces: Mapping[str, MachinePace],
) -> StepReport | None:
    """What the pieces add to the status and the times."""
    report, left = booking.report, order.pieces[step.id]
    has_begun = bool(booking.good or booking.scrap) or (
        booking.left is not None and left < arriving
    )
    if not has_begun or booking.status == "done":
        return report
    if not left and booking.status != "running":
        return StepReport("done")
    # An order's own count is often repeated beside each of its steps.
    waits = any(
        order.pieces.get(it) and it in bookings and bookings[it].status != "done"
        for it in step.predecessors
    )
    if (report is None and waits) or booking.status == "open":
        return StepReport("open")
    report = report or StepReport("running")
    if report.remaining is not None:
        return report
    machine = report.machine_id if report.machine_id in step.work else next(iter(step.work))
    rest = duration(step.work[machine], order, paces.get(machine), left, is_set_up=True)
    return report._replace(remaining=rest)


def _shortfall(order: Order, flows: dict[str, _Flow]) -> str | None:
    followed = order.routing.followed()
    ends = [flow for name, flow in flows.items() if name not in followed]
    planned, passed_on = max(ends, key=lambda it: it.planned - it.passed_on, default=(_NONE, _NONE))
    passed_on = min(passed_on, planned - order.scrapped)
    if passed_on >= planned:
        return None
    return f"{order.id} will have {float(passed_on):,.10g} of its {float(planned):,.10g} pieces"
