"""The list of the bounds that need no search, each with the rules under which it is true."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from hgsa_shop.model.pacing import Checkpoint
from hgsa_solver.arrays.objective import Bound
from hgsa_solver.arrays.paths import Paths
from hgsa_solver.arrays.prices import Floats, machine_prices, machine_time
from hgsa_solver.arrays.rules import CLASSIC_RULES, SHARING_RULES, WORKS_RULES, Rule, Rules
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.bounds import makespan, resources, sums
from hgsa_solver.bounds.loads import furnace_bound, loads_as_places
from hgsa_solver.bounds.queues import Workload, find_queues


class Relaxation(NamedTuple):
    bound: Callable[[Workload], int]
    understands: Rules  # a rule that only forbids plans can be added with no change to the bound


# The heads and tails allow for batches, and the workload's shop has places for loads.
_RULES = CLASSIC_RULES | WORKS_RULES | SHARING_RULES | {Rule.SUM, Rule.CHANGE_COSTS}
_SHARED_LOAD = Relaxation(makespan.shared_load_bound, _RULES)
MAKESPAN_BOUNDS = (
    Relaxation(makespan.critical_path_bound, _RULES),
    _SHARED_LOAD,
    Relaxation(makespan.one_machine_bound, _RULES),
    Relaxation(makespan.places_bound, _RULES),
    Relaxation(makespan.changeover_bound, _RULES),
    Relaxation(resources.resource_bound, _RULES),
    Relaxation(furnace_bound, _RULES),
)
SUM_BOUNDS = (Relaxation(sums.queueing_bound, _RULES),)


def first_bound(
    shop: Shop, rules: Rules, paths: Paths, checkpoint: Checkpoint
) -> tuple[Bound, Floats]:
    """The highest of them, and the machines' prices that were found on the way."""

    def highest(relaxations: Iterable[Relaxation], least: int) -> int:
        checkpoint()
        return max([least, *(one.bound(load) for one in relaxations if rules <= one.understands)])

    shop = loads_as_places(shop)
    price, cost = machine_prices(shop, shop.machines["capacity"].astype(float))
    load = Workload(shop, paths, find_queues(shop, paths), price, cost)
    end = highest(MAKESPAN_BOUNDS, int(shop.traits["fixed_end"]))
    if Rule.STOPS in rules and shop.blocks["flexible"].any():
        # Now that the plan's length is roughly known, so is each machine's working time.
        start = int(paths.head.min())
        price, cost = machine_prices(shop, machine_time(shop, start, end) / max(end - start, 1))
        load = load._replace(price=price, cost=cost)
        end = highest([_SHARED_LOAD], end)
    return Bound(highest(SUM_BOUNDS, 0) if Rule.SUM in rules else end, end, end), price
