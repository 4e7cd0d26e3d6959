"""What can stand in the way of an operation that needs people or tools."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.time.intervals import Span, merged, outside
from hgsa_shop.model.time.spans import Ints
from hgsa_shop.plans.occupancy import Occupancy, ResourceBooking
from hgsa_shop.plans.plan import Plan

_MOST_RECENT = 300  # operations; each order in a long queue would go through all of its gaps


class Obstacle(NamedTuple):
    part: str  # of a `TimeSplit`
    booking: ResourceBooking | None  # None for the machine
    edges: Ints  # a start, its end, the next start, and so on
    is_stop: bool = True  # and not other work
    queue: Occupancy | None = None


class Obstacles:
    """Closed hours are listed once for each calendar, however many people follow it."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._shop = plan, plan.shop
        self.begins = min(plan.first, plan.shop.problem.earliest_start)
        calendars = [each.calendar_id for each in plan.shop.problem.machines]
        calendars += [each.calendar_id for each in plan.shop.problem.resources]
        hours = [*plan.shop.working, *plan.shop.resources.hours]
        self._hours = dict(zip(calendars, hours, strict=True))
        self._closed, self._changeovers = cache(self._closed_for_all), cache(self._changeovers_on)
        self._down = cache(lambda working: edges_of(working.downtime))
        self._calendars = cache(
            lambda resources: frozenset(
                plan.shop.problem.resources[each].calendar_id for each in resources
            )
        )

    def of_a_pause(self, operation: int) -> list[Obstacle]:
        """Of two that overlap, the one that is listed first takes the blame."""
        held = [it for it in self._plan.bookings[operation] if not it.setup_only]
        return list(self._stops(operation, [(it, (it.resource,)) for it in held]))

    def of_a_start(self, operation: int, first: int, last: int) -> list[Obstacle]:
        """Stops come first, and then the queues, led by the one that is in the way the longest."""
        plan, shop, machine = self._plan, self._shop, self._plan.machine[operation]
        choices = [need.resources for need in shop.resources.needs(operation, machine)]
        # A fact may hold resources that are not those of its needs.
        able = [
            (it, next((each for each in choices if it.resource in each), (it.resource,)))
            for it in plan.bookings[operation]
        ]
        queue, changeovers = plan.machine_occupancy(machine), self._changeovers(machine)
        full = queue.above(shop.places[machine] - 1, first, last)
        queues = [
            Obstacle("machines", None, full, False, queue),
            Obstacle("changeovers", None, cut(changeovers, first, last), False),
        ]
        for booking, resources in able:
            resource = booking.resource
            part = "tools" if shop.problem.resources[resource].is_tool else "people"
            queue = plan.occupancy(resource)
            full = queue.above(plan.room_for_others(booking), first, last)
            queues.append(Obstacle(part, booking, full, False, queue))
            if len(self._calendars(resources)) > 1:  # it waits for one, while another is in
                closed = self._closed(self._calendars((resource,)))
                queues.append(Obstacle(part, booking, cut(closed, first, last)))
        queues = [it for it in queues if len(it.edges)]
        queues.sort(key=lambda it: (it.is_stop, int((it.edges[::2] - it.edges[1::2]).sum())))
        return [*self._stops(operation, able), *queues]

    def recent_from(self, operation: int) -> int:
        """From when each of its queues has only so many operations ahead of it."""
        plan, recent = self._plan, self.begins
        queues = [plan.occupancy(booking.resource) for booking in plan.bookings[operation]]
        for queue in (plan.machine_occupancy(plan.machine[operation]), *queues):
            if (skipped := queue.start.searchsorted(plan.start[operation]) - _MOST_RECENT) > 0:
                recent = max(recent, int(queue.start[skipped]))
        return recent

    def _stops(
        self, operation: int, able: list[tuple[ResourceBooking, tuple[int, ...]]]
    ) -> Iterator[Obstacle]:
        shop, machine = self._shop, self._plan.machine[operation]
        calendar = shop.problem.machines[machine].calendar_id
        yield Obstacle("closed", None, self._closed(frozenset([calendar])))
        for booking, resources in able:
            yield Obstacle("closed", booking, self._closed(self._calendars(resources)))
        yield Obstacle("downtime", None, self._down(shop.working[machine]))
        for booking, _ in able:
            yield Obstacle("downtime", booking, self._down(shop.resources.hours[booking.resource]))

    def _closed_for_all(self, calendars: frozenset[str]) -> Ints:
        whole = self.begins, self._plan.makespan
        shifts = (outside(self._hours[each].off_shift(*whole), *whole) for each in calendars)
        return edges_of(outside(merged(span for spans in shifts for span in spans), *whole))

    def _changeovers_on(self, machine: int) -> Ints:
        plan = self._plan
        return edges_of(span for each in plan.sequences[machine] for span in plan.changeover(each))


def edges_of(spans: Iterable[Span]) -> Ints:
    return np.array(merged(spans), np.int64).ravel()


def cut(edges: Ints, first: int, last: int) -> Ints:
    """The spans that lie between two ticks, as far as they do."""
    low, high = edges.searchsorted((first + 1, last)).tolist()
    found: Ints = edges[low - low % 2 : high + high % 2]
    return np.minimum(np.maximum(found, first), last) if len(found) else found
