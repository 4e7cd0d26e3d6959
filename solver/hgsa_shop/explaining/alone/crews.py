"""When an operation can run with the people and tools that it needs."""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Sequence

from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.plans.occupancy import ResourceBooking
from hgsa_shop.plans.shop import NumberedShop

_MOST_TRIES = 50  # to find a start that suits both the setup and the rest of the work


def soonest_end(shop: NumberedShop, operation: int, machine: int, length: int, ready: int) -> int:
    """A bound: each need is asked apart from the others, and takes whoever suits it best."""
    details, resources = shop.operations[operation], shop.resources
    shop.checkpoint()
    if not (needs := resources.needs(operation, machine)):
        return shop.working[machine].first_run(ready, length, details.resumable)[1]
    for need in (it for it in needs if it.setup_only):
        hours = resources.working_with_any(machine, need.resources)
        ready = min(it.first_run(ready, details.setup_duration, False)[0] for it in hours)
        if ready >= NEVER:
            return NEVER
    staying = [
        resources.working_with_any(machine, it.resources) for it in needs if not it.setup_only
    ]
    return max(
        min(working.first_run(ready, length, details.resumable)[1] for working in hours)
        for hours in staying or [[shop.working[machine]]]
    )


class Crews:
    """Books people and tools, each time after the work that they already have."""

    def __init__(self, shop: NumberedShop) -> None:
        self._shop = shop
        self._held: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # (end, amount)
        self._total = Counter[int]()

    def book(self, bookings: Sequence[ResourceBooking]) -> None:
        for _, resource, _, end, amount, _ in bookings:
            insort(held := self._held[resource], (end, amount))
            self._total[resource] += amount
            # Those that end later fill it by themselves, so the first can hold nothing up.
            while self._total[resource] - held[0][1] >= self._shop.resources.units[resource]:
                self._total[resource] -= held.pop(0)[1]

    def free_for(self, bookings: Sequence[ResourceBooking]) -> int:
        """From when there is room for all of these together."""
        wanted: dict[int, int] = {}
        for booking in bookings:
            wanted[booking.resource] = wanted.get(booking.resource, 0) + booking.amount
        return max((self._free(*each) for each in wanted.items()), default=-NEVER)

    def first_free(self, operation: int, machine: int, length: int, ready: int) -> list[int]:
        """For each need in turn, whoever lets the work end soonest."""
        self._shop.checkpoint()
        chosen: list[int] = []
        taken = Counter[int]()

        def end_with(resource: int) -> int:
            return self.first_run(operation, machine, length, ready, [*chosen, resource])[1]

        for resources, amount, _ in self._shop.resources.needs(operation, machine):
            # Of those who have the same hours, only the first to be free is worth trying.
            ranked = sorted((self._free(it, taken.get(it, 0) + amount), it) for it in resources)
            tried = [*{self._shop.resources.hours[it]: it for _, it in reversed(ranked)}.values()]
            chosen.append(min(tried, key=end_with) if tried[1:] else tried[0])
            taken[chosen[-1]] += amount
        return chosen

    def first_run(
        self, operation: int, machine: int, length: int, ready: int, resources: Sequence[int]
    ) -> Span:
        shop, details = self._shop, self._shop.operations[operation]
        bookings = shop.resources.bookings(operation, machine, resources, (ready, ready + length))
        start = max(ready, self.free_for(bookings))
        staying = [it.resource for it in bookings if not it.setup_only]
        working = shop.resources.working_with(machine, staying)
        with_all = shop.resources.working_with(machine, resources)
        setup = details.setup_duration if len(staying) < len(bookings) else 0
        for _ in range(_MOST_TRIES):
            if start >= NEVER or (attended := with_all.first_run(start, setup, False)[0]) >= NEVER:
                break
            start, end = working.first_run(attended, length, details.resumable)
            if start == attended or not setup:
                return start, end
        return NEVER, NEVER

    def _free(self, resource: int, amount: int) -> int:
        if (room := self._shop.resources.units[resource] - amount) < 0:
            return NEVER
        free, excess = -NEVER, self._total.get(resource, 0) - room
        for end, freed in self._held.get(resource, ()):
            if excess <= 0:
                break
            free, excess = end, excess - freed
        return free
