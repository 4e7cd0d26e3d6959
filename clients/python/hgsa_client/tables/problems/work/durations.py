"""Works out how long a step takes, from its times, its pieces and its machine."""

from fractions import Fraction
from math import ceil

from hgsa_client.tables.fields.times import without_noise
from hgsa_client.tables.problems.routing import Order, Step, WorkTimes
from hgsa_client.tables.shop.machines import MachinePace


def planned_pieces(work: WorkTimes, order: Order) -> Fraction | None:
    return order.quantity if work.quantity is None else work.quantity


def pieces_of(step: Step, order: Order) -> Fraction | None:
    """Those that the step's time in the plan is for."""
    return order.pieces.get(step.id, planned_pieces(next(iter(step.work.values())), order))


def duration(
    work: WorkTimes,
    order: Order,
    pace: MachinePace | None,
    pieces: Fraction | None = None,
    *,
    is_set_up: bool = False,
) -> Fraction:
    """For so many pieces, if not for all that were planned."""
    planned = planned_pieces(work, order)
    time = work.lot * pieces / planned if pieces is not None and planned else work.lot
    if work.each:
        count = planned if pieces is None else pieces
        per_cycle = work.pieces_per_cycle or (pace and pace.pieces_per_cycle)
        cycles = 1 if count is None else ceil(count / per_cycle) if per_cycle else count
        time = time + work.each * cycles if time else work.each * cycles
    # Adding a fraction is slow, even if it is 0.
    if work.fixed:
        time += work.fixed
    if work.setup and not is_set_up:
        time += work.setup
    if pace and time:
        time /= pace.efficiency or 1
        time += (pace.teardown or 0) + (0 if is_set_up else pace.setup or 0)
    return without_noise(time) if work.each or pace else time
