"""How late an order would be with the shop to itself."""

from graphlib import CycleError, TopologicalSorter

from hgsa_shop.explaining.alone.bound import CompletionBound, is_settled
from hgsa_shop.explaining.alone.building import Building
from hgsa_shop.explaining.alone.feeding import with_its_feeders
from hgsa_shop.model.pacing import paced
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.plans.plan import Plan

_MOST_TRIES = 50  # to keep the longest waits and the loads, before the question is left open


class Alone:
    """With the work that feeds it. What has started or is fixed stays where it is."""

    def __init__(self, plan: Plan, product: int, late: int) -> None:
        """`late` orders are asked about in all."""
        self._plan, self._shop = plan, plan.shop
        self._links, self._is_whole = with_its_feeders(plan, product, late)
        self._members = plan.shop.members[product]
        self.is_fed = len(self._links) > len(self._members)

    def tardiness(self, due_time: int, in_the_plan: int) -> tuple[int, int]:
        """At least, by a bound, and at most, by a plan that achieves it."""
        sorter = TopologicalSorter({k: [it.before for it in v] for k, v in self._links.items()})
        try:
            order = list(sorter.static_order())
        except CycleError:
            return 0, in_the_plan
        least = max(CompletionBound(self._plan, self._links).completion(order) - due_time, 0)
        plan, most = self._plan, in_the_plan
        # Settled work comes first among equals, so that open work finds its load.
        by_start = sorted(order, key=lambda it: (plan.start[it], not is_settled(plan, it)))
        for on_any_machine in (False, True):
            if least < most and self._is_whole:
                most = min(most, max(self._achieved(by_start, on_any_machine) - due_time, 0))
        return min(least, most), most

    def _achieved(self, order: list[int], on_any_machine: bool) -> int:
        """The completion in the plan's own order, with the other orders taken out, or NEVER."""
        floors = {operation: self._shop.opens(operation) for operation in order}
        best = NEVER
        for _ in range(_MOST_TRIES):
            built = Building(self._plan, on_any_machine)
            steps = paced(order, self._shop.checkpoint)
            if not all(built.place(it, self._links[it], floors[it]) for it in steps):
                break
            if not (later := self._to_keep_waits(built)):
                best = min(best, max(built.runs[operation][1] for operation in self._members))
            if not (later := later or self._to_share_loads(built)):
                break
            floors |= later
        return best

    def _to_keep_waits(self, built: Building) -> dict[int, int]:
        """The operations that end too long before their partners, each with a later start."""
        runs = built.runs
        return {
            link.before: runs[link.before][0] + excess
            for links in self._links.values()
            for link in links
            if link.most is not None and not is_settled(self._plan, link.before)
            if (excess := runs[link.after][0] - runs[link.before][1] - link.most) > 0
        }

    def _to_share_loads(self, built: Building) -> dict[int, int]:
        """Those that went in before the rest of their load in the plan was ready, likewise."""
        plan, ready = self._plan, dict[int, int]()
        loaded = {it: plan.load_of[it][0] for it in built.runs if it in plan.load_of}
        for operation, load in loaded.items():
            ready[load] = max(ready.get(load, 0), built.ready[operation])
        return {
            operation: ready[load]
            for operation, load in loaded.items()
            if built.runs[operation][0] < ready[load] and not is_settled(plan, operation)
        }
