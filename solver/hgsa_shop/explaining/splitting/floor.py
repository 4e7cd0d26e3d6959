"""The shop in a plan, as its orders find them."""

from bisect import bisect_right
from functools import cache
from operator import itemgetter

from hgsa_shop.explaining.splitting.gaps import Gaps
from hgsa_shop.explaining.splitting.machine_use import MachineUse
from hgsa_shop.explaining.splitting.obstacles import Obstacles
from hgsa_shop.model.time.intervals import Span, merged
from hgsa_shop.plans.plan import Plan


class ShopFloor:
    """What all the orders of a plan ask about: its machines, people and tools."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.obstacles = plan, Obstacles(plan)
        self._spells = _spells(plan, self.obstacles.begins)
        self._use = cache(lambda machine, spell: MachineUse(plan, machine, *spell))
        self._gaps = cache(
            lambda machine, spell, resumable: Gaps(
                self._use(machine, spell), plan.shop.working[machine], resumable
            )
        )
        self._arrivals = cache(
            lambda first: sorted(((plan.ready(it), it) for it in plan.load_of[first]), reverse=True)
        )

    def use(self, operation: int) -> MachineUse:
        return self._use(self.plan.machine[operation], self._spells[operation])

    def arrivals(self, operation: int) -> list[tuple[int, int]]:
        """When each operation of its load is ready, and that operation, the last first."""
        load = self.plan.load_of.get(operation)
        return self._arrivals(load[0]) if load else []

    def gaps(self, operation: int, resumable: bool) -> Gaps:
        return self._gaps(self.plan.machine[operation], self._spells[operation], resumable)


def _spells(plan: Plan, begins: int) -> dict[int, Span]:
    """For each operation, the stretch in which orders may wait for its machine without a break.

    Only these are gone through, so an order on hold does not cost each machine its years.
    """
    problem, since = plan.shop.problem, []
    for product, members in zip(problem.products, plan.shop.members, strict=True):
        first = min((plan.taken[each] for each in members), default=0)
        length = max((plan.end[each] for each in members), default=0) - first
        # Tied work is asked about earlier moments too, by at most the order's own length.
        ready = min(first, max(product.release_time, min(problem.earliest_start, first)))
        since.append(max(begins, ready - length))
    found = {}
    for sequence in plan.sequences:
        spells = merged((since[plan.shop.product_of[each]], plan.end[each]) for each in sequence)
        for each in sequence:
            found[each] = spells[bisect_right(spells, plan.start[each], key=itemgetter(0)) - 1]
    return found
