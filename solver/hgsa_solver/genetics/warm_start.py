"""Plans made from an earlier schedule, which may be partial, stale or infeasible."""

from collections.abc import Callable

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_solver.arrays.objective import best_of
from hgsa_solver.arrays.shop import Plan, with_traits
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.kernels.jit import NONE
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.lns.move import Lns
from hgsa_solver.moves.walk import Walk
from hgsa_solver.preparation import Model
from hgsa_solver.sequences.retiming import left_justified

_CUTS = (0.3, 0.6)  # shares of an earlier plan after which new work is spliced in
_SPREADS = (0.2, 0.5, 0.8)  # of an earlier plan's length, over which new work is tried
_MENDING_WORK, _MENDING_WORK_PER_OPERATION = 20_000_000, 20_000
_MENDING_MOVES = 50  # in a turn
_MOST_ROUNDS, _OPERATIONS_IN_ALL_ROUNDS = 60, 300_000  # of holding back what has overtaken


def coverage(model: Model) -> float:
    """The share of the free operations that the earlier schedule has."""
    old = model.old_plan
    return float((old.start != NONE).sum() / len(model.layout.source)) if old else 0.0


def warm_plans(model: Model, seed: int, time_is_up: Callable[[], bool]) -> list[Job[Plan]]:
    if not (old := model.old_plan):
        return []
    plans = [as_it_was(model, old, time_is_up), interleaved(model, old, _SPREADS[0])]
    if coverage(model) < 1:
        plans += [interleaved(model, old, spread) for spread in _SPREADS[1:]]
        plans += [spliced(model, old, cut, [seed, 0, 0, n]) for n, cut in enumerate(_CUTS)]
    return plans


def as_it_was(model: Model, old: Plan, time_is_up: Callable[[], bool]) -> Job[Plan]:
    """Keep the old order of work, and put new blocks last. A valid plan comes out no worse."""
    shop, is_new = model.shop, old.start == NONE
    priority = np.minimum.reduceat(np.where(is_new, HORIZON_LIMIT, old.start), shop.blocks["first"])
    chromosome, wish = code(model.dsm, priority), _wishes(old)
    plan = yield from decode(
        shop, chromosome, wish, old.start, in_a_hurry=time_is_up, crews=old.crew
    )
    yield
    plans = [left_justified(shop, plan) or plan, _in_old_order(model, old, plan)]
    if model.is_steady and not plans[1]:
        plans.append((yield from _held_in_order(model, chromosome, old, plan, time_is_up)))
    return best_of(shop, *plans)


def interleaved(model: Model, old: Plan, spread: float) -> Job[Plan]:
    """Decode in the old order, with new blocks over the first `spread` of its time. Crews are
    chosen afresh, so no work waits for someone who is away."""
    shop, known = model.shop, old.start != NONE
    begins, ends = old.start[known].min(), old.start[known].max()
    tail = model.paths.tail + model.paths.shortest
    progress = 1 - tail / max(tail[~known].max(initial=0), 1)
    guess = (begins + (ends - begins) * spread * progress.clip(0)).astype(np.int64)
    priority = np.minimum.reduceat(np.where(known, old.start, guess), shop.blocks["first"])
    plan = yield from decode(shop, code(model.dsm, priority), _wishes(old))
    steadied = _in_old_order(model, old, plan) if model.is_steady else None
    return best_of(shop, plan, steadied)


def spliced(model: Model, old: Plan, share: float, seed: list[int]) -> Job[Plan]:
    """Cut the plan open after a share of its operations, put the new blocks in, and mend the cut.

    The two ends of a plan are the hardest parts to get right, and this keeps both. Until it is
    mended it is longer than a fresh decoding, which would take its place.
    """
    shop, first, is_new = model.shop, model.shop.blocks["first"], old.start == NONE
    cut = int(np.quantile(old.start[~is_new], share))
    block_start = np.minimum.reduceat(np.where(is_new, HORIZON_LIMIT, old.start), first)
    block_start[block_start == HORIZON_LIMIT] = cut
    delay = np.where(block_start > cut, HORIZON_LIMIT, 0)[shop.operations["block"]]
    not_before = np.where(is_new, 0, old.start + delay)
    unbounded = with_traits(shop, horizon=8 * HORIZON_LIMIT)
    chromosome = code(model.dsm, block_start)
    opened = yield from decode(unbounded, chromosome, _wishes(old), not_before, crews=old.crew)
    plan = left_justified(shop, opened) or (yield from as_it_was(model, old, lambda: False))
    if not Lns.supports(model):
        return plan
    walk = Walk(model, plan, model.bound, 0.0, np.random.default_rng(seed))
    lns = Lns(walk)
    work = min(_MENDING_WORK, _MENDING_WORK_PER_OPERATION * len(shop.operations))
    while walk.work < work and not walk.is_optimal and walk.score.is_valid:
        yield
        yield from lns.turn(_MENDING_MOVES)
    return walk.plan


def _wishes(old: Plan) -> Ints:
    return np.where(old.start == NONE, NONE, old.mode)


def _in_old_order(model: Model, old: Plan, rest: Plan) -> Plan | None:
    """Exactly the old machines and sequences, with other work where a valid plan has it. The
    crews are that plan's, and so are the modes that they belong to."""
    shop, known = model.shop, old.start != NONE
    needs = shop.modes["first_need"]
    start, end, mode, _ = rest.mixed(known & (needs[old.mode] == needs[rest.mode]), old)
    begun = shop.modes["pinned"][mode] & (start < model.layout.instance.now // model.layout.tick)
    return left_justified(shop, Plan(np.where(begun, -1, start), end, mode, rest.crew))


def _held_in_order(
    model: Model, chromosome: Ints, old: Plan, plan: Plan, time_is_up: Callable[[], bool]
) -> Job[Plan]:
    """Where fixed work or facts stand in the way of the old sequences, decode round them, and hold
    back whatever has overtaken on its machine until nothing does."""
    shop, not_before, best = model.shop, old.start.copy(), plan
    operation, machine = shop.baseline["operation"], shop.baseline["machine"]
    queues = np.split(operation, np.flatnonzero(np.diff(machine)) + 1)
    for _ in range(min(_MOST_ROUNDS, _OPERATIONS_IN_ALL_ROUNDS // len(shop.operations))):
        for queue in queues:
            not_before[queue] = np.maximum.accumulate(plan.start[queue])
        if time_is_up() or (not_before <= plan.start).all():
            break
        plan = yield from decode(shop, chromosome, _wishes(old), not_before, crews=old.crew)
        best = best_of(shop, best, left_justified(shop, plan) or plan)
        yield
    return best
