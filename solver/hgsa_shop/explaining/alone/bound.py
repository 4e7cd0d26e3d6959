"""A tick before which an order cannot be complete, even with the shop to itself."""

from collections import Counter
from typing import NamedTuple

from hgsa_shop.explaining.alone.crews import soonest_end
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import OperationLink


class _Queue(NamedTuple):
    """Work that only one machine can do, on the way to some operation."""

    head: int  # none of it starts sooner
    work: int  # on a machine that runs loads, times its size
    tail: int  # at least this much time follows all of it


def is_settled(plan: Plan, operation: int) -> bool:
    """Whether it is fixed or has begun, so that no other plan could move it."""
    shop = plan.shop
    return plan.start[operation] < shop.instance.now or not shop.can_move(operation)


class CompletionBound:
    def __init__(self, plan: Plan, links_into: dict[int, list[OperationLink]]) -> None:
        self._plan, self._shop, self._links_into = plan, plan.shop, links_into
        self._done: dict[int, list[int]] = {}  # no batch of an operation is done sooner

    def completion(self, order: list[int]) -> int:
        """Each operation takes its quickest machine, and branches that share one take turns."""
        plan, shop, done = self._plan, self._shop, self._done
        successors = Counter(link.before for each in order for link in self._links_into[each])
        queues: dict[int, dict[int, _Queue]] = {}
        for operation in order:
            if is_settled(plan, operation):
                done[operation] = plan.batches_done(operation)
                queues[operation] = {}
                continue
            links = self._links_into[operation]
            # Work is carried only along a single way, so that none is counted twice, and only
            # where all of it comes before the next operation.
            branches = [
                (queues.pop(it.before), it.least)
                for it in links
                if successors[it.before] == 1 == shop.batches(it)
            ]
            carried, ready = self._joined(branches)
            arrivals, modes = [*map(self._arrivals, links)], shop.modes(operation)
            ready = max(ready, shop.opens(operation), *(each[0] for each in arrivals))
            batched = [each for each in arrivals if len(each) > 1]
            ways = [it for mode in modes if (it := self._soonest(operation, *mode, ready, batched))]
            done[operation] = [min(batch) for batch in zip(*ways, strict=True)] or [ready]
            shortest = min((length for _, length in modes), default=0)
            queues[operation] = {
                m: _Queue(head, work, tail + shortest) for m, (head, work, tail) in carried.items()
            }
            if len(modes) == 1 and shortest:
                [(machine, _)] = modes
                size = shop.operations[operation].size if shop.runs_loads[machine] else 1
                head, work, _ = carried.get(machine, _Queue(ready, 0, 0))
                queues[operation][machine] = _Queue(head, work + shortest * size, 0)
        finals = [(queues[each], 0) for each in order if not successors[each]]
        return max(self._joined(finals)[1], *(each[-1] for each in done.values()))

    def _arrivals(self, link: OperationLink) -> list[int]:
        done = self._done[link.before]
        return [each + link.least for each in (done if self._shop.batches(link) > 1 else done[-1:])]

    def _soonest(
        self, operation: int, machine: int, length: int, ready: int, batched: list[list[int]]
    ) -> list[int]:
        """When each of its batches could be done on that machine. Empty if it never could."""
        shop, details = self._shop, self._shop.operations[operation]
        working = shop.working[machine]
        lot, end = shop.lot(operation, length, working), 0
        if batched:
            end = max(map(lot.first_end, batched))
            # Work that pauses for its crew as well may start sooner, and still not run dry.
            if not (details.resumable and shop.resources.needs(operation, machine)):
                ready = max(lot.first_start(ready, each) for each in batched)
        if (end := max(end, soonest_end(shop, operation, machine, length, ready))) >= NEVER:
            return []
        if (count := details.transfer_batches) == 1:
            return [end]
        run = (ready, working.finish(ready, length)) if details.resumable else (end - length, end)
        return [*lot.done(*run, count)[:-1], end]

    def _joined(
        self, branches: list[tuple[dict[int, _Queue], int]]
    ) -> tuple[dict[int, _Queue], int]:
        """The queues of branches that meet, each after its wait, and when they can all be done."""
        joined: dict[int, _Queue] = {}
        shared = set()
        for queues, wait in branches:
            for machine, (head, work, tail) in queues.items():
                if other := joined.get(machine):
                    shared.add(machine)
                other = other or _Queue(head, 0, tail + wait)
                tail = min(tail + wait, other.tail)
                joined[machine] = _Queue(min(head, other.head), work + other.work, tail)
        done = 0
        for machine in shared:
            head, work, tail = joined[machine]
            each_place = -(-work // self._shop.capacity[machine])
            done = max(done, self._shop.working[machine].finish(head, each_place) + tail)
        return joined, done
