"""A plan for a few operations, with the rest of the shop's work taken out."""

from typing import NamedTuple

from hgsa_shop.explaining.alone.bound import is_settled
from hgsa_shop.explaining.alone.crews import Crews
from hgsa_shop.explaining.alone.places import Places
from hgsa_shop.model.batches import Lot
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import OperationLink


class _Option(NamedTuple):
    span: Span
    machine: int
    crew: list[int]
    lot: Lot
    ready: int  # but for its machine, people and tools


class Building:
    """Each operation starts as soon as it can after those that were placed before it."""

    def __init__(self, plan: Plan, on_any_machine: bool) -> None:
        self._plan, self._shop, self._on_any_machine = plan, plan.shop, on_any_machine
        self._places, self._crews = Places(plan.shop), Crews(plan.shop)
        self._lots: dict[int, Lot] = {}
        self.runs: dict[int, Span] = {}
        self.ready: dict[int, int] = {}

    def place(self, operation: int, links: list[OperationLink], floor: int) -> bool:
        """False if that would break a rule, so that the plan proves nothing."""
        plan, shop = self._plan, self._shop
        if is_settled(plan, operation):
            return self._keep(operation)
        if any(link.before not in self.runs for link in links):
            return False
        arrivals = [[floor], *map(self._arrivals, links)]
        options = (
            self._option(operation, machine, length, arrivals)
            for machine, length in shop.modes(operation)
            if self._on_any_machine or machine == plan.machine[operation]
        )
        best = min(options, key=lambda option: option.span[1], default=None)
        if best is None or best.span[1] >= NEVER:
            return False
        self._crews.book(shop.resources.bookings(operation, best.machine, best.crew, best.span))
        self._book(operation, best)
        return True

    def _keep(self, operation: int) -> bool:
        plan = self._plan
        machine, bookings = plan.machine[operation], plan.bookings[operation]
        start, end = span = plan.start[operation], plan.end[operation]
        if self._shop.instance.now < start < end:
            joins = span == self._places.open_load(operation, machine)
            free = 0 if joins else self._places.free(machine)
            if max(self._crews.free_for(bookings), free) > start:
                return False
        self._crews.book(bookings)
        self._book(operation, _Option(span, machine, [], plan.lot(operation), start))
        return True

    def _book(self, operation: int, option: _Option) -> None:
        self.runs[operation], self.ready[operation] = option.span, option.ready
        self._lots[operation] = option.lot
        if option.span[0] < option.span[1]:
            self._places.book(operation, option.machine, option.span)

    def _arrivals(self, link: OperationLink) -> list[int]:
        run, count = self.runs[link.before], self._shop.batches(link)
        done = self._lots[link.before].done(*run, count) if count > 1 else [run[1]]
        return [each + link.least for each in done]

    def _option(
        self, operation: int, machine: int, length: int, arrivals: list[list[int]]
    ) -> _Option:
        shop, details = self._shop, self._shop.operations[operation]
        needs = shop.resources.needs(operation, machine)
        free = self._places.set_for(operation, machine) if length else -NEVER
        load = self._places.open_load(operation, machine) if length else None
        crew = [booking.resource for booking in self._plan.bookings[operation]] if needs else []
        if needs and (self._on_any_machine or len(crew) != len(needs)):
            first = max(load[0] if load else free, *(each[0] for each in arrivals))
            crew = self._crews.first_free(operation, machine, length, first)
        working = shop.timing.teams.throughout(machine, needs, crew)
        lot = shop.lot(operation, length, working)
        ready = max(lot.first_start(each[0], each) for each in arrivals)

        def run_from(moment: int) -> Span:
            if needs:
                return self._crews.first_run(operation, machine, length, moment, crew)
            return working.first_run(moment, length, details.resumable)

        if load and ready <= load[0] and run_from(load[0]) == load:
            return _Option(load, machine, crew, lot, ready)
        return _Option(run_from(max(ready, free)), machine, crew, lot, ready)
