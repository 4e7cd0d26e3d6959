"""The terms of a promise, as due times and weights that any search can work to."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from hgsa_shop.model.faults import fault
from hgsa_shop.model.instance import Instance
from hgsa_shop.model.limits import VALUE_LIMIT
from hgsa_shop.model.problem import Objective, Problem
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.model.wording import quoted
from hgsa_shop.reporting.outcomes import product_outcomes
from hgsa_shop.validation.graphs import reached

Aims = Mapping[str, tuple[int, int]]  # for each product that counts, a due time and a weight
_HEAVY_ENOUGH = 2**32  # more would leave no digits for the light weights in a bound's doubles


def newcomers(problem: Problem, plan: Schedule, product_id: str) -> set[str]:
    """The new order, and the new orders that links join to it."""
    planned = {row.product_id for row in plan}
    if all(product.id != product_id for product in problem.products):
        raise fault("product_id", f"the problem has no product {quoted(product_id)}")
    if product_id in planned:
        raise fault("product_id", f"the plan in force already has {quoted(product_id)}")
    pairs = [(link.from_product_id, link.to_product_id) for link in problem.links]
    pairs += [(other, one) for one, other in pairs]
    return set(reached((pair for pair in pairs if pair[1] not in planned), [product_id]))


def without(problem: Problem, names: Collection[str]) -> Problem:
    return replace(
        problem,
        products=[it for it in problem.products if it.id not in names],
        links=[
            it
            for it in problem.links
            if it.from_product_id not in names and it.to_product_id not in names
        ],
    )


def limits_of(problem: Problem, plan: Schedule) -> dict[str, int]:
    """For each order of the plan, the later of its due time and its completion."""
    due = {it.id: it.due_time for it in problem.products if it.due_time is not None}
    ends = ((it.product_id, it.completion) for it in product_outcomes(problem, plan))
    return {name: max(end, due.get(name, end)) for name, end in ends}


def aimed(instance: Instance, aims: Aims, margin: int | None = None) -> Instance:
    """With these in place of all its due times and weights, which no rule depends on."""
    most = heaviest(instance)
    products = [
        replace(
            it, due_time=min(aims[it.id][0], instance.horizon), weight=min(aims[it.id][1], most)
        )
        if it.id in aims
        else replace(it, due_time=None, weight=0)
        for it in instance.problem.products
    ]
    problem = replace(
        instance.problem,
        products=products,
        objective=Objective.TARDINESS,
        just_in_time_margin=margin,
    )
    return replace(
        instance,
        problem=problem,
        objective=Objective.TARDINESS,
        just_in_time_margin=margin,
        charged_from=np.array([it.due_time or 0 for it in products], np.int64),
        weight=np.array([it.weight for it in products], np.int64),
    )


def heaviest(instance: Instance) -> int:
    """A weight that every product can have, and leave half of a value's range for changes."""
    room = VALUE_LIMIT // 2 // (len(instance.problem.products) * (instance.horizon + 1))
    return max(min(room, _HEAVY_ENOUGH), 1)
