"""How late each product may be complete, if a plan is to stay as good as it is."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.arrays.shop import Plan, Shop, completions, free_until
from hgsa_solver.preparation import Model


class Allowances(NamedTuple):
    complete_by: Ints  # of each product
    stays: Flags  # it has no reason to start later


def free_of_charge(shop: Shop, plan: Plan, until: int) -> Ints:
    """The latest completions, up to `until`, that add nothing to the objective."""
    ends = completions(shop, plan.end)
    if shop.traits["by_makespan"]:
        return np.full(len(ends), ends.max())
    return np.maximum(np.minimum(free_until(shop), until), ends)


def just_in_time(model: Model, plan: Plan) -> Allowances:
    """A supplier with no due time takes that of the last order which it feeds."""
    instance, shop = model.layout.instance, model.shop
    products, horizon = instance.problem.products, int(shop.traits["horizon"])
    wanted, aims = completions(shop, plan.end), instance.just_in_time_aims()
    stays = np.array([product.due_time is None for product in products])
    for number, aim in aims.items():
        wanted[number] = max(wanted[number], aim // model.layout.tick)
    numbers = {product.id: number for number, product in enumerate(products)}
    suppliers = defaultdict(list)
    for link in instance.problem.links:
        if stays[supplier := numbers[link.from_product_id]]:
            suppliers[numbers[link.to_product_id]].append(supplier)
    for latest in np.argsort(-wanted).tolist() if suppliers else ():
        customers = [latest]
        while customers:
            customer = customers.pop()
            for supplier in suppliers.pop(customer, ()):
                stays[supplier], wanted[supplier] = False, max(wanted[supplier], wanted[customer])
                customers.append(supplier)
    return Allowances(np.minimum(wanted, free_of_charge(shop, plan, horizon)), stays)
