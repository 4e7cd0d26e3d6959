"""Shows the insertion which way lateness falls, where the sum itself does not.

A product ends no sooner until all of its work has cleared a night or a weekend, so a sum is a
staircase. The strain is a slope beside it: each operation has a due time of its own, and a share
of its product's weight. Plans are not ranked by it, and a repair does better without it.
"""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.paths import latest_ends
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, Shop, completions
from hgsa_solver.kernels.jit import NONE, Record, Records, inline, record
from hgsa_solver.preparation import Model

_DUE = record(time="i8", weight="f8", haste="f8")
_QUEUEING = 1.5  # the time that the rest of a path is expected to wait, against its work
# Of all of a product's operations, against its own.
_WEIGHT, _WEIGHT_WITH_STOPS = 0.6, 1.5
_HASTE = 0.4  # of all operations, against the weight of all products


def no_dues(shop: Shop) -> Records:
    return np.zeros(len(shop.operations), _DUE)


def operation_dues(model: Model, plan: Plan, rng: np.random.Generator) -> Records:
    """They weigh nothing where changes cost, as the strain is no reason to change a plan."""
    shop, product = model.shop, model.shop.operations["product"]
    dues = no_dues(shop)
    if model.is_steady or shop.traits["by_makespan"]:
        return dues
    latest = latest_ends(model.mirror, _aims(shop, plan, rng)[product])
    dues["time"] = latest - _QUEUEING * model.paths.tail
    has_stops, size = shop.traits["has_calendars"], np.bincount(product + 1)[product + 1]
    weight = (_WEIGHT_WITH_STOPS if has_stops else _WEIGHT) * shop.products["weight"][product]
    dues["weight"] = np.where(product == NONE, 0, weight / size)
    if has_stops:
        dues["haste"] = _HASTE * model.mean_weight * len(shop.products) * _busy_shares(shop, plan)
    return dues


def _aims(shop: Shop, plan: Plan, rng: np.random.Generator) -> Ints:
    """A late product aims at some time between its due time and its completion. Aiming at a time
    far out of reach would press all of its work alike, and not what holds it up."""
    end = completions(shop, plan.end)
    due = shop.products["charged_from"].clip(max=2 * end.max())  # some are never due
    aims: Ints = due + ((end - due).clip(0) * rng.random(len(due))).astype(np.int64)
    return aims


def _busy_shares(shop: Shop, plan: Plan) -> Floats:
    """Each operation's share of the work, where that on a busy machine counts for most.

    A night swallows the minutes that a move saves, until they add up to a whole operation. Ends
    weighted by these shares fall as a machine idles less, whatever the order of its work.
    """
    modes, places = shop.modes[plan.mode], shop.machines["capacity"].clip(1)
    load = np.bincount(modes["machine"], modes["duration"], len(places)) / places
    work: Floats = modes["duration"] * (load**2 / places)[modes["machine"]]
    return work / max(float(work.sum()), 1e-9)


@inline
def strain(due: Record, old_end: int, end: int) -> float:
    """What an operation's new end adds."""
    overdue = max(end, due.time) - max(old_end, due.time)
    return float(due.weight * overdue + due.haste * (end - old_end))
