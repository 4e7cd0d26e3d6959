"""The people and tools of a shop, and what each operation needs of them."""

from collections.abc import Sequence
from functools import cache

from hgsa_shop.model.demands import Demand, Demands, held_until
from hgsa_shop.model.instance import Instance
from hgsa_shop.model.problem import Holder
from hgsa_shop.model.teams import Teams
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.working_time import WorkingTime
from hgsa_shop.plans.occupancy import ResourceBooking


class Resources:
    """Each is known by its place in the problem's list."""

    def __init__(self, instance: Instance, teams: Teams) -> None:
        self._instance, self._teams, demands = instance, teams, Demands(instance)
        self.numbers = demands.numbers
        self.needs = demands.on  # of an operation on a machine
        self.working_with = teams.together
        self.ids = list(self.numbers)
        self.units: list[int] = instance.resource_capacity.tolist()
        self.hours = [teams.of_resource(resource) for resource in range(len(self.ids))]
        self._unlike = cache(lambda among: [*{self.hours[it]: it for it in among}.values()])
        self._calendars = {it.id: number for number, it in enumerate(instance.problem.calendars)}

    def bookings(
        self, operation: int, machine: int, resources: Sequence[int], run: Span
    ) -> list[ResourceBooking]:
        """A fact may name more resources than it has needs, and holds one unit of each of those."""
        (start, end), setup = run, self._instance.operations[operation].setup_duration
        needs = [*self.needs(operation, machine), *[Demand()] * len(resources)]
        return [
            ResourceBooking(
                operation,
                resource,
                start,
                held_until(need, start, end, setup),
                need.amount,
                need.setup_only,
            )
            for resource, need in zip(resources, needs, strict=False)
        ]

    def hours_of(self, holder: Holder) -> WorkingTime:
        followed = [self._calendars[holder.calendar_id]] if holder.calendar_id else []
        hours = self._teams.of_calendars(frozenset(followed))
        stops = [(stop.start, stop.end) for stop in holder.downtime]
        return hours.with_downtime(stops) if stops else hours

    def working_with_any(self, machine: int, resources: tuple[int, ...]) -> list[WorkingTime]:
        """The different hours that a machine can have with one of these."""
        return [self.working_with(machine, [resource]) for resource in self._unlike(resources)]
