"""Whether an order would be late even with the shop to itself."""

from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from hgsa_client.errors import InputError
from hgsa_client.lateness.bound import Bound
from hgsa_client.plans import Plan

_MOST_TRIES = 50  # to keep the longest waits, before the question is left open


class Alone:
    """What has started or is fixed stays where it is."""

    def __init__(self, plan: Plan, product: int) -> None:
        self._plan, self._shop = plan, plan.shop
        problem = plan.shop.problem
        self._release = max(problem.earliest_start, problem.products[product].release_time)
        self._links = {each: plan.shop.links_into[each] for each in plan.shop.members[product]}

    def is_late(self, due_time: int) -> bool | None:
        """None if the due time lies between what is proved impossible and what was achieved."""
        sorter = TopologicalSorter({k: [it.before for it in v] for k, v in self._links.items()})
        try:
            order = list(sorter.static_order())
        except CycleError:
            return None
        if Bound(self._plan).completion(order, self._release) > due_time:
            return True
        achieved = self._achieved(sorted(order, key=self._plan.start.__getitem__))
        return False if achieved is not None and achieved <= due_time else None

    def _achieved(self, order: list[int]) -> int | None:
        """The plan's own machines and order, with the other orders taken out."""
        floors = dict.fromkeys(order, self._release)
        for _ in range(_MOST_TRIES):
            try:
                runs = self._placed(order, floors)
            except (InputError, KeyError):  # the plan breaks its rules, so it proves nothing
                return None
            overdue = [
                (link.before, excess)
                for links in self._links.values()
                for link in links
                if link.most is not None and not self._shop.is_pinned(link.before)
                if (excess := runs[link.after][0] - runs[link.before][1] - link.most) > 0
            ]
            if not overdue:
                return max(end for _, end in runs.values())
            floors |= {operation: runs[operation][0] + excess for operation, excess in overdue}
        return None

    def _placed(self, order: list[int], floors: dict[int, int]) -> dict[int, tuple[int, int]]:
        plan, shop = self._plan, self._shop
        runs: dict[int, tuple[int, int]] = {}
        places: dict[int, list[int]] = {}  # when each busy place of a machine is free again
        families: dict[int, str] = {}
        for operation in order:
            details, machine = shop.operations[operation], plan.machine[operation]
            working, busy = shop.working[machine], places.setdefault(machine, [])
            occupies = plan.start[operation] < plan.end[operation]
            free = heappop(busy) if occupies and len(busy) == shop.capacity[machine] else 0
            if shop.is_pinned(operation):
                runs[operation] = plan.start[operation], plan.end[operation]
            else:
                ready = [runs[link.before][1] + link.least for link in self._links[operation]]
                if occupies:
                    changeover = shop.changeover(machine, families.get(machine), details.family)
                    ready.append(working.end_of(max(free, shop.problem.earliest_start), changeover))
                length = dict(shop.modes(operation))[machine]
                earliest = max([floors[operation], *ready])
                runs[operation] = working.first_run(earliest, length, details.resumable)
            if occupies:
                heappush(busy, max(free, runs[operation][1]))
                families[machine] = details.family
        return runs
