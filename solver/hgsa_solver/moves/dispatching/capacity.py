"""A shop as rough-cut capacity planning sees it: work centres, and each product's load on them.

A work centre is a set of machines, or of people or tools, that can stand in for one another. Its
loads are fluid, and follow one another with no gap. Times are in steps of the shop's clock.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, Shop, ranges
from hgsa_solver.coding.chains import handed_back
from hgsa_solver.kernels.jit import NONE, Records, kernel
from hgsa_solver.preparation import Model
from hgsa_solver.timing.changeovers import changeover
from hgsa_solver.timing.clock import WorkingClock

MOST_INFLATION = 2.0  # of the loads, and of the plan's length, that the tables allow for

_STEPS = 512
_MOST_CENTRES = 40  # the busiest


class RoughShop(NamedTuple):
    load: Floats  # of each product on each centre, in steps of that centre's work
    tail: Floats  # the work that the product has left then
    release: Floats  # of each product
    path: Floats
    weight: Floats
    due: Floats  # in real ticks
    reached: Floats  # the step by which each centre can have done each step of its work
    moment: Floats  # the real tick of each step


class _Holds(NamedTuple):
    """Of operations on holders, which are the machines and then the resources."""

    operation: Ints
    holder: Ints
    work: Floats


def shop_clock(shop: Shop, plan: Plan) -> WorkingClock:
    """One for the whole shop: that of the machine which completes the most products."""
    machines = shop.modes["machine"][plan.mode[shop.operations["completes"]]]
    calendar = shop.machines["calendar"][np.bincount(machines, minlength=1).argmax()]
    return WorkingClock(shop.stops, int(calendar), int(plan.start.min()))


def rough_shop(
    model: Model, plan: Plan, clock: WorkingClock, sequence: Ints
) -> tuple[RoughShop, float]:
    """With the plan's modes, crews and changeovers, and the clock's ticks in a step. A supplier's
    load counts for the first product in the `sequence` that waits for it."""
    shop, paths, count = model.shop, model.paths, len(model.shop.products)
    step = max(MOST_INFLATION * float(clock.read(plan.end).max()) / _STEPS, 1e-3)
    moment = clock.moments(np.arange(_STEPS) * step)
    head, product = clock.read(paths.head) / step, shop.operations["product"]
    holds, centre_of = _holds(shop, plan), _centres(shop)
    centre = centre_of[holds.holder]
    supply = _supply(shop, centre_of, clock, moment)
    demand = np.bincount(centre, holds.work, len(supply))
    busiest = np.argsort(-demand / supply[:, _STEPS // 2], kind="stable")[:_MOST_CENTRES]
    busiest = busiest[demand[busiest] > 0]

    payer = _payers(model, sequence)[shop.operations["block"][holds.operation]]
    load, tail = np.zeros((2, count + 1, len(busiest)))
    reached, steps = np.empty((len(busiest), _STEPS + 2)), np.arange(_STEPS)
    for column, own in enumerate(busiest):
        held = centre == own
        operation, work, each = holds.operation[held], holds.work[held], demand[own] / _STEPS
        load[:, column] = np.bincount(payer[held], work, count + 1)
        tail[:, column] = np.bincount(payer[held], work * paths.tail[operation] / step, count + 1)
        tail[:, column] /= load[:, column].clip(1e-9)
        lost = np.interp(head[operation].min(), steps, supply[own]) + load[count, column]
        wanted = lost + np.arange(_STEPS + 2) * each * MOST_INFLATION
        reached[column] = np.interp(wanted, supply[own], steps)
        load[:, column] /= each * MOST_INFLATION

    path, finish = np.zeros((2, count + 1))
    np.maximum.at(path, product, (paths.shortest + paths.tail) / step)
    release = np.full(count + 1, head.max())
    np.minimum.at(release, product, head)
    np.maximum.at(finish, product, head + (paths.shortest + paths.tail) / step)
    release = np.maximum(release, finish - path)  # it may wait for material, or for a supplier
    weight, due = (shop.products[name].astype(float) for name in ("weight", "charged_from"))
    load, tail, release, path = (rows[:count] for rows in (load, tail, release, path))
    return RoughShop(load, tail, release, path, weight, due, reached, moment.astype(float)), step


def _holds(shop: Shop, plan: Plan) -> _Holds:
    modes = shop.modes[plan.mode]
    machine, room = modes["machine"].astype(np.int64), shop.machines["room"][modes["machine"]]
    share = np.where(room > 0, modes["size"] / room.clip(1), 1)
    work = modes["duration"] * share + _mean_changeovers(shop, plan)[machine] * share
    needs, operation = ranges(modes["first_need"], modes["first_need"] + modes["needs"])
    need = shop.needs[needs]
    resource = plan.crew[operation, needs - modes["first_need"][operation]]
    time = np.where(need["setup_only"], modes["setup"][operation], modes["duration"][operation])
    return _Holds(
        np.append(np.arange(len(modes)), operation),
        np.append(machine, len(shop.machines) + resource),
        np.append(work * shop.machines["limited"][machine], time * need["amount"])
        * np.append(np.ones(len(modes)), shop.resources["limited"][resource]),
    )


def _mean_changeovers(shop: Shop, plan: Plan) -> Floats:
    """For an operation of each machine."""
    machine, total = shop.modes["machine"][plan.mode], np.zeros(len(shop.machines))
    _add_changeovers(shop.modes, shop.pairs, plan.mode[np.lexsort((plan.start, machine))], total)
    mean: Floats = total / np.bincount(machine, minlength=len(total)).clip(1)
    return mean


@kernel
def _add_changeovers(modes: Records, pairs: Records, in_order: Ints, total: Floats) -> None:
    for index in range(1, len(in_order)):
        first, second = modes[in_order[index - 1]], modes[in_order[index]]
        if first.machine == second.machine and first.changes_over and second.changes_over:
            total[first.machine] += changeover(pairs, first, second)


def _centres(shop: Shop) -> Ints:
    """Of each holder."""
    candidates, need = ranges(shop.needs["first"], shop.needs["end"])
    modes, operation = ranges(shop.operations["first_mode"], shop.operations["end_mode"])
    holder = np.append(
        shop.modes["machine"][modes], len(shop.machines) + shop.candidates[candidates]
    )
    choice = np.append(operation, len(shop.operations) + need)
    count = len(shop.machines) + len(shop.resources)
    centre = np.arange(count)
    while True:
        lowest, joined = np.full(choice.max() + 1, count), centre.copy()
        np.minimum.at(lowest, choice, centre[holder])
        np.minimum.at(joined, centre[holder], lowest[choice])
        while ((further := joined[joined]) != joined).any():
            joined = further
        if (joined == centre).all():
            numbers: Ints = np.unique(centre, return_inverse=True)[1]
            return numbers
        centre = joined


def _supply(shop: Shop, centre: Ints, clock: WorkingClock, moment: Ints) -> Floats:
    """The work that each centre can do by each moment. It always rises, so it has an inverse."""
    calendar = np.append(shop.machines["calendar"], shop.resources["calendar"])
    places = np.append(shop.machines["capacity"], shop.resources["capacity"])
    supply = np.tile(1e-6 * np.arange(1, _STEPS + 1), (centre.max() + 1, 1))
    for own in np.unique(calendar):
        hours = clock._replace(calendar=int(own)).read(moment)
        held = np.bincount(centre, places * (calendar == own), len(supply))
        supply[held > 0] += np.outer(held[held > 0], hours)
    return supply


def _payers(model: Model, sequence: Ints) -> Ints:
    """Of each block. The pinned work has one of its own, after the products."""
    product, count = model.shop.blocks["product"], len(sequence)
    if not model.shop.traits["has_links"]:
        return np.where(product == NONE, count, product)
    rank = handed_back(model.dsm.arcs, np.append(np.argsort(sequence), count)[product])
    return np.where(product == NONE, count, np.append(sequence, count)[rank])
