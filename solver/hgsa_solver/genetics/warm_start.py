"""Plans made from an earlier schedule, which may be partial, stale or infeasible."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.repair.repairer import Repairer, first_sizes
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.orders import left_justified
from hgsa_solver.domain.instance import Ints
from hgsa_solver.domain.limits import HORIZON_LIMIT
from hgsa_solver.domain.schedule import Schedule
from hgsa_solver.kernels.jit import NONE, kernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.blocks import workable_or
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan, Shop

_ROWS_PER_TURN = 5_000
_MENDING_WORK, _MENDING_WORK_PER_OPERATION = 20_000_000, 20_000
_MENDING_MOVES = 50  # in a turn


class Hint(NamedTuple):
    start: Ints  # for each operation, or NONE if the earlier schedule lacks it
    mode: Ints  # workable, and the earlier one wherever that is still possible

    @property
    def coverage(self) -> float:
        """The share of the operations that the earlier schedule has."""
        return float((self.start != NONE).mean())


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


def spliced(model: Model, hint: Hint, share: float, seed: list[int]) -> Job[Plan]:
    """Cut the hint open after a share of its operations, put the new blocks in, and mend the cut.

    The two ends of a plan are the hardest parts to get right, and this keeps both. Until it is
    mended it is longer than a fresh decoding, which would take its place.
    """
    shop, first, is_new = model.shop, model.shop.blocks["first"], hint.start == NONE
    cut = int(np.quantile(hint.start[~is_new], share))
    block_start = np.minimum.reduceat(np.where(is_new, HORIZON_LIMIT, hint.start), first)
    block_start[block_start == HORIZON_LIMIT] = cut
    delay = np.where(block_start > cut, HORIZON_LIMIT, 0)[shop.operations["block"]]
    not_before = np.where(is_new, 0, hint.start + delay)
    opened = yield from decode(shop, code(model.dsm, block_start), hint.mode, not_before)
    plan = left_justified(shop, opened) or (yield from as_it_was(model, hint))
    walk = Walk(model, plan, model.bound, 0.0, np.random.default_rng(seed))
    repairer = Repairer(walk, first_sizes())
    work = min(_MENDING_WORK, _MENDING_WORK_PER_OPERATION * len(shop.operations))
    while walk.work < work and walk.makespan > walk.bound:
        yield
        repairer.improve(_MENDING_MOVES)
    return walk.plan
