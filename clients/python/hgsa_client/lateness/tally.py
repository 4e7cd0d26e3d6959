"""Counts an order's ticks, each under the reason why it passed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice

from hgsa_client.lateness.machine_use import MachineUse
from hgsa_client.lateness.report import MachineWait
from hgsa_client.plans import Plan
from hgsa_client.shifts import Span

_MOST_PARTNERS = 8  # of a long 0-wait group, the nearest are asked why it could not start


class ShopFloor:
    """What all the orders of a plan ask about: machines, and the work that waits tie together."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        first = min(plan.first, plan.shop.problem.earliest_start)
        self.use = cache(lambda machine: MachineUse(plan, machine, first, plan.makespan))
        self.partners: defaultdict[int, list[int]] = defaultdict(list)
        for link in plan.shop.links():
            if link.most is not None:
                self.partners[link.before].append(link.after)
                self.partners[link.after].append(link.before)


class Tally:
    def __init__(self, floor: ShopFloor) -> None:
        self._floor, self._plan, self._shop = floor, floor.plan, floor.plan.shop
        self.parts = Counter[str]()  # by the fields of a `TimeSplit`
        self._waited = Counter[int]()  # by machine
        self._ahead: defaultdict[int, Counter[int]] = defaultdict(Counter)

    def machine_waits(self) -> tuple[MachineWait, ...]:
        return tuple(
            MachineWait(
                self._shop.machines[machine],
                ticks,
                tuple(self._shop.products[each] for each, _ in self._ahead[machine].most_common()),
            )
            for machine, ticks in self._waited.most_common()
        )

    def count_run(self, operation: int, until: int) -> None:
        plan = self._plan
        self.parts["work"] += until - plan.start[operation]
        for first, last in plan.pauses[operation]:
            for part in ("closed", "downtime") if first < until else ():
                blocked = self._floor.use(plan.machine[operation]).blocked[part]
                paused = blocked.ticks(first, min(last, until))
                self.parts[part] += paused
                self.parts["work"] -= paused

    def count_wait(self, operation: int, ready: int) -> None:
        """Asks its own machine why it could not start, and then the machines of tied work."""
        plan, start = self._plan, self._plan.start[operation]
        unexplained = [(ready, start)] if ready < start else []
        for member in islice(self._tied(operation), _MOST_PARTNERS + 1) if unexplained else ():
            if plan.start[member] < plan.end[member]:
                lead = plan.start[member] - start
                unexplained = [
                    (begins - lead, ends - lead)
                    for first, last in unexplained
                    for begins, ends in self._count_blocked(member, first + lead, last + lead)
                ]
        self.parts["idle"] += sum(last - first for first, last in unexplained)

    def _tied(self, operation: int) -> Iterator[int]:
        reached = [operation]
        for member in reached:
            yield member
            reached += [
                each for each in self._floor.partners.get(member, []) if each not in reached
            ]

    def _count_blocked(self, operation: int, first: int, last: int) -> list[Span]:
        """Counts the moments at which an operation could not have started, and returns the rest."""
        machine = self._plan.machine[operation]
        use = self._floor.use(machine)
        if first < use.first:  # earlier work of its group would have had to start before the plan
            rest = self._count_blocked(operation, use.first, last) if use.first < last else []
            return [(first, min(use.first, last)), *rest]
        blocked = Counter({part: it.ticks(first, last) for part, it in use.blocked.items()})
        possible, seen_until = [], last
        for opens, closes in use.free.touching(first, last):
            too_late, obstacle = self._last_chance(operation, closes)
            begins, ends = max(opens, first), min(closes, last)
            too_late = min(max(too_late, begins), ends)
            possible += [(begins, too_late)] if begins < too_late else []
            if obstacle is not None and too_late < ends:
                part = use.part_at(obstacle) or "machines"
                blocked[part] += ends - too_late
                seen_until = max(seen_until, obstacle + 1)
        self.parts.update(blocked)
        if blocked["machines"]:
            self._waited[machine] += blocked["machines"]
            self._ahead[machine].update(use.products_ahead(operation, first, seen_until))
        return possible

    def _last_chance(self, operation: int, closes: int) -> tuple[int, int | None]:
        """From when a gap that ends at `closes` is too short, and the moment of what ends it."""
        plan, machine = self._plan, self._plan.machine[operation]
        use, working = self._floor.use(machine), self._shop.working[machine]
        if closes >= plan.taken[operation]:
            return closes, None
        needed = working.between(plan.taken[operation], plan.end[operation])
        obstacle: int | None = closes
        if self._shop.operations[operation].resumable:
            obstacle = use.occupied.next_from(closes)
        if obstacle is None or obstacle >= plan.taken[operation]:
            return closes, None
        return closes - needed + 1 + working.between(closes, obstacle), obstacle
