"""The move that dispatches a whole order book again, with each product due when it ends now.

That keeps the order of the products, and closes the gaps between them. Shifting those due times
is how the order changes.
"""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.paths import block_paths
from hgsa_solver.arrays.rules import CLASSIC_RULES, SHARING_RULES, WORKS_RULES, Rule
from hgsa_solver.arrays.shop import Plan, Shop, block_starts, completions, free_until
from hgsa_solver.coding.chains import handed_back
from hgsa_solver.decoding.non_delay import decode_without_delay
from hgsa_solver.decoding.reverse import late_without_delay
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import Walk
from hgsa_solver.preparation import Model

_LEAST_URGENCY, _MOST_URGENCY = 0.3, 1.5
_LEAST_PACE, _MOST_PACE = 0.9, 1.5  # the time that a path is expected to take, against its work
# What a plan made backward from the due times counts for, against the paths. It knows the queues
# and the shifts, but only as they were.
_HINDSIGHTS = (0.0, 0.5, 1.0)
_MOST_PULL = 0.2  # this and the next two are in mean paths of a product
_MOST_SHAKE = 0.15
_LEAST_LEAP, _MOST_LEAP = 0.2, 4.0
_WORK_PER_MODE, _WORK_PER_PASS = 200, 80_000


class Dispatching(Move):
    understands = CLASSIC_RULES | WORKS_RULES | SHARING_RULES | {Rule.SUM}

    @staticmethod
    def suits(model: Model) -> bool:
        return Rule.SUM in model.rules

    def turn(self, moves: int) -> Job[None]:
        self._walk.offer((yield from varied(self._walk, self._walk.plan)))


def varied(walk: Walk, plan: Plan) -> Job[Plan]:
    model, rng = walk.model, walk.rng
    due = _shifted_due_times(model, completions(model.shop, plan.end), rng)
    return (yield from toward(walk, due, plan, rng.choice(_HINDSIGHTS)))


def toward(walk: Walk, due: Ints, plan: Plan, hindsight: float) -> Job[Plan]:
    """The plan serves only for the hindsight."""
    model, rng, shop, paths = walk.model, walk.rng, walk.model.shop, walk.model.paths
    urgency, path = _log_uniform(_LEAST_URGENCY, _MOST_URGENCY, rng), block_paths(shop, paths)
    start_by = due[shop.blocks["product"]] - rng.uniform(_LEAST_PACE, _MOST_PACE) * path
    if Rule.LINKS in model.rules:
        lead = np.maximum.reduceat(paths.shortest, shop.blocks["first"])
        start_by = handed_back(model.dsm.arcs, start_by, lead).astype(float)
    if hindsight:
        end_by = due[shop.operations["product"]]
        late = yield from late_without_delay(model, plan, urgency, end_by)
        start_by += hindsight * (block_starts(shop, late) - start_by)
    walk.count(1, (2 if hindsight else 1) * (_WORK_PER_MODE * len(shop.modes) + _WORK_PER_PASS))
    return (yield from decode_without_delay(shop, urgency * start_by, model.decoding_price))


def due_times(shop: Shop, end: Ints) -> Ints:
    """These completions, or later where that costs nothing, and a last one for the pinned work."""
    return np.append(np.maximum(end, free_until(shop).clip(max=end.max())), end.max())


def _shifted_due_times(model: Model, end: Ints, rng: np.random.Generator) -> Ints:
    shop, paths, count = model.shop, model.paths, len(model.shop.products)
    product, weight = shop.operations["product"] % (count + 1), shop.products["weight"]
    path, work = np.zeros((2, count + 1), np.int64)
    np.maximum.at(path, product, paths.shortest + paths.tail)
    np.add.at(work, product, paths.shortest)
    late = np.flatnonzero((end > shop.products["charged_from"]) & (weight > 0))

    shift = _MOST_SHAKE * rng.random() ** 2 * rng.normal(size=count + 1)
    if len(late):
        # Smith's rule: of two late products, the one with more weight for its work goes first.
        merit = np.log(weight[late] / (work[late] + 1))
        shift[late] -= _MOST_PULL * rng.random() ** 2 * (merit - merit.mean())
    for _ in range(rng.poisson()):
        leap = _log_uniform(_LEAST_LEAP, _MOST_LEAP, rng)
        if len(late) and rng.random() < 0.5:
            shift[rng.choice(late)] -= leap
        else:
            shift[rng.integers(count)] += leap
    due: Ints = (shift * path[:count].mean()).astype(np.int64)
    return due + due_times(shop, end)


def _log_uniform(least: float, most: float, rng: np.random.Generator) -> float:
    return float(least * (most / least) ** rng.random())
