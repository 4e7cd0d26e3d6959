"""Plans made from an earlier schedule, which may be partial, stale or infeasible."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.orders import left_justified
from hgsa_solver.instance import Ints
from hgsa_solver.kernels.jit import NONE, kernel
from hgsa_solver.limits import HORIZON_LIMIT
from hgsa_solver.model.blocks import workable_or
from hgsa_solver.model.shop import Plan, Shop
from hgsa_solver.pool import Job
from hgsa_solver.preparation import Model
from hgsa_solver.schedule import Schedule

_ROWS_PER_TURN = 5_000


class Hint(NamedTuple):
    start: Ints  # for each operation, or NONE if the earlier schedule lacks it
    mode: Ints  # workable, and the earlier one wherever that is still possible


def read_hint(model: Model, schedule: Schedule) -> Job[Hint | None]:
    """What the schedule says of the operations that are free now, if anything."""
    layout, instance = model.layout, model.layout.instance
    numbers = {instance.operation_ids[source]: n for n, source in enumerate(layout.source.tolist())}
    machines = {machine.id: number for number, machine in enumerate(instance.problem.machines)}
    found = {}
    for count, row in enumerate(schedule):
        if count % _ROWS_PER_TURN == 0:
            yield
        if (number := numbers.get((row.product_id, row.operation_id))) is not None:
            start, end = (min(max(time, 0), HORIZON_LIMIT) for time in (row.start, row.end))
            found[number] = (start, end - start, machines.get(row.machine_id, NONE))
    if not found:
        return None
    rows = np.full((len(numbers), 3), NONE)
    rows[list(found)] = list(found.values())
    # Every other time is a whole number of the shop's ticks, so rounding down breaks no rule.
    start, duration, machine = rows[:, 0] // layout.tick, rows[:, 1] // layout.tick, rows[:, 2]
    mode = layout.workable_mode.copy()
    _match_modes(model.shop, machine.copy(), duration, mode)
    return Hint(start, workable_or(model.shop, mode, layout.workable_mode))


@kernel
def _match_modes(shop: Shop, machine: Ints, duration: Ints, mode: Ints) -> None:
    for operation in range(len(mode)):
        own = shop.operations[operation]
        for index in range(own.first_mode, own.end_mode):
            if shop.modes[index].machine == machine[operation]:
                mode[operation] = index
                if shop.modes[index].duration == duration[operation]:
                    break


def as_it_was(model: Model, hint: Hint) -> Job[Plan]:
    """Keep the hint's order of work, and put new blocks last. A valid hint comes out no longer."""
    shop = model.shop
    known = np.where(hint.start == NONE, HORIZON_LIMIT, hint.start)
    chromosome = code(model.dsm, np.minimum.reduceat(known, shop.blocks["first"]))
    plan = yield from decode(shop, chromosome, hint.mode, hint.start)
    yield
    return left_justified(shop, plan) or plan


def interleaved(model: Model, hint: Hint, spread: float) -> Job[Plan]:
    """Decode in the hint's order, with new blocks over the first `spread` of its time."""
    first, known = model.shop.blocks["first"], hint.start != NONE
    begins, ends = hint.start[known].min(), hint.start[known].max()
    tail = model.paths.tail + model.paths.shortest
    progress = 1 - tail / max(tail[~known].max(initial=0), 1)
    guess = (begins + (ends - begins) * spread * progress.clip(0)).astype(np.int64)
    priority = np.minimum.reduceat(np.where(known, hint.start, guess), first)
    return (yield from decode(model.shop, code(model.dsm, priority), hint.mode))
