"""What a plan is worth. Selection, Metropolis, stopping, the moves and the reports all ask here."""

import math
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NONE, Record, Records, inline, kernel, subkernel

BEYOND_HORIZON = 1 << 62  # in place of a number of breaks
_HIGHEST = (1 << 63) - 1


class Score(NamedTuple):
    """A lower one is better, as tuples compare."""

    breaks: int  # the delay to appointments, and then frozen work that lost its machine or order
    cost: int  # the value, and the cost of the changes to the old plan
    makespan: int
    value: int  # of the objective alone

    @property
    def is_valid(self) -> bool:
        return self.breaks < BEYOND_HORIZON


class Bound(NamedTuple):
    """No plan has a lower value or a shorter makespan."""

    value: int
    makespan: int
    tied_makespan: int  # nor has a plan of that value a shorter one than this

    def is_met_by(self, score: Score) -> bool:
        return score[:3] <= (0, self.value, self.tied_makespan)

    def joined(self, other: "Bound") -> "Bound":
        makespan = max(self.makespan, other.makespan)
        value, tied = max((self.value, self.tied_makespan), (other.value, other.tied_makespan))
        return Bound(value, makespan, max(tied, makespan))


class Scoresheet(NamedTuple):
    """Room for the counts behind a score."""

    completion: Ints  # of each product
    starts: Ints
    runs: Ints


def new_scoresheet(shop: Shop) -> Scoresheet:
    return Scoresheet(
        np.empty(len(shop.products), np.int64), *np.empty((2, len(shop.baseline)), np.int64)
    )


def score_of(shop: Shop, plan: Plan) -> Score:
    return Score(*evaluate(shop, plan, new_scoresheet(shop)))


def best_of(shop: Shop, *plans: Plan | None) -> Plan:
    """The first of equals."""
    return min(filter(None, plans), key=lambda plan: score_of(shop, plan))


@kernel
def evaluate(shop: Shop, plan: Plan, sheet: Scoresheet) -> Score:
    """Also leaves each product's completion in the sheet, unless the makespan is the objective."""
    makespan, products, completion = shop.traits.fixed_end, shop.products, sheet.completion
    for end in plan.end:
        makespan = max(makespan, end)
    if makespan > shop.traits.horizon:
        return Score(BEYOND_HORIZON, makespan, makespan, makespan)
    value = makespan
    if not shop.traits.by_makespan:
        for product in range(len(products)):
            completion[product] = products[product].fixed_end
        for operation in range(len(plan.end)):
            product = shop.operations[operation].product
            if product != NONE:
                completion[product] = max(completion[product], plan.end[operation])
        value = 0
        for product in range(len(products)):
            value += charge(products[product], completion[product])
    delay = _delay(shop, plan) if shop.traits.has_appointments else 0
    if not len(shop.baseline):
        return Score(delay, value, makespan, value)
    changes, breaks = _count_changes(shop.baseline, shop.modes, plan, sheet)
    cost = value + min(changes * shop.traits.change_cost, _HIGHEST - value)
    return Score(delay + breaks, cost, makespan, value)


@inline
def _delay(shop: Shop, plan: Plan) -> int:
    """Scaled so that one tick outweighs all the frozen work."""
    delay, scale = 0, len(shop.baseline) + 1
    most = BEYOND_HORIZON // scale - 1
    for operation in range(len(plan.start)):
        late = max(plan.start[operation] - shop.operations[operation].appointment, 0)
        delay = min(delay + late, most)
    return delay * scale


@inline
def charge(product: Record, completion: int) -> int:
    """A product's weighted tardiness or flow time."""
    return int(product.weight * max(completion - product.charged_from, 0))


@inline
def rise(new: Score, old: Score, floor: int, tie_weight: float) -> float:
    """How much worse the new score is, for the Metropolis rule. Once the cost is down to its
    `floor` it stays there, and the search is for the makespan alone."""
    if new.breaks != old.breaks:
        return math.inf if new.breaks > old.breaks else -math.inf
    if new.cost == old.cost:
        return tie_weight * (new.makespan - old.makespan) if old.cost <= floor else 0.0
    return math.inf if old.cost <= floor else float(new.cost - old.cost)


@subkernel
def _count_changes(
    baseline: Records, modes: Records, plan: Plan, sheet: Scoresheet
) -> tuple[int, int]:
    """Those on another machine or outside its longest run in the old order, and the breaks.

    The old order was A B C D, and the new starts are 0, 30, 10 and 20. `runs` becomes [0], [0, 30],
    [0, 10] and [0, 10, 20]: three keep their order, and B is the one change.
    """
    starts, runs = sheet.starts, sheet.runs  # runs[n] is the least start that ends a run of n + 1
    kept = breaks = longest = low = frozen_start = 0
    while low < len(baseline):
        old, high, count = baseline[low], low, 0
        if low and baseline[low - 1].machine != old.machine:
            kept, longest, frozen_start = kept + longest, 0, 0
        # Equal old starts may come in either order, so those are sorted by their new starts.
        while (
            high < len(baseline)
            and baseline[high].start == old.start
            and baseline[high].machine == old.machine
        ):
            operation = baseline[high].operation
            high += 1
            if modes[plan.mode[operation]].machine != old.machine:
                breaks += old.frozen
                continue
            if modes[plan.mode[operation]].duration == 0:  # a milestone has no place in the order
                kept += 1
                continue
            hole = count
            while hole and starts[hole - 1] > plan.start[operation]:
                starts[hole] = starts[hole - 1]
                hole -= 1
            starts[hole], count = plan.start[operation], count + 1
        for start in starts[:count]:
            breaks += start < frozen_start
            length = _first_above(runs, longest, start)
            runs[length], longest = start, max(longest, length + 1)
        if old.frozen and count:
            frozen_start = max(frozen_start, starts[count - 1])
        low = high
    return len(baseline) - kept - longest, breaks


@inline
def _first_above(values: Ints, high: int, value: int) -> int:
    low = high if high == 0 or values[high - 1] <= value else 0
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low
