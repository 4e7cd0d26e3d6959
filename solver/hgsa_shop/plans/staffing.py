"""Who does each piece of work, where several people share a post over the shifts."""

from functools import cached_property
from typing import NamedTuple

from hgsa_shop.model.time.intervals import Span, common, outside
from hgsa_shop.model.time.working_time import WorkingTime
from hgsa_shop.plans.occupancy import ResourceBooking
from hgsa_shop.plans.plan import Plan


class Stint(NamedTuple):
    """One person's share of a booking."""

    booking: ResourceBooking
    work: list[Span]  # never empty

    @property
    def span(self) -> Span:
        return self.work[0][0], self.work[-1][1]


class Worker(NamedTuple):
    """A person or a tool: a resource, or one of the holders of a post."""

    name: str
    is_tool: bool
    capacity: int
    calendar_id: str
    working: WorkingTime
    stints: list[Stint]  # by start


class Staffing:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        found = (
            it for resource in range(len(plan.shop.resources.ids)) for it in self._on(resource)
        )
        self.workers = sorted(found, key=lambda worker: worker.is_tool)

    @cached_property
    def _by_operation(self) -> dict[int, list[tuple[Worker, Stint]]]:
        found: dict[int, list[tuple[Worker, Stint]]] = {}
        for worker in self.workers:
            for stint in worker.stints:
                found.setdefault(stint.booking.operation, []).append((worker, stint))
        return found

    def names(self, operation: int, *, tools: bool, but: str | None = None) -> str:
        """Such as "Sam (setup), Anna, Ben", in the order in which they come to the work."""
        found = sorted(self._by_operation.get(operation, ()), key=lambda it: it[1].span)
        names = (
            worker.name + " (setup)" * stint.booking.setup_only
            for worker, stint in found
            if worker.is_tool == tools and worker.name != but
        )
        return ", ".join(dict.fromkeys(names))

    def _on(self, resource: int) -> list[Worker]:
        """A post is listed itself only for work that is done while none of its holders is in."""
        plan, resources = self._plan, self._plan.shop.resources
        details, hours = plan.shop.problem.resources[resource], resources.hours[resource]
        is_tool, units = details.is_tool, resources.units[resource]
        post = Worker(details.id, is_tool, units, details.calendar_id, hours, [])
        holders = [
            Worker(it.id, is_tool, units, it.calendar_id, resources.hours_of(it), [])
            for it in details.holders
        ]
        for booking in plan.booked[resource]:
            left = common([(booking.start, booking.end)], plan.work(booking.operation))
            for holder in holders:
                stops = [(span, holder.working.stops(*span)) for span in left]
                if work := [it for span, away in stops for it in outside(away, *span)]:
                    holder.stints.append(Stint(booking, work))
                left = [it for _, away in stops for it in away]
            if left:
                post.stints.append(Stint(booking, left))
        for worker in (post, *holders):
            worker.stints.sort(key=lambda stint: stint.span)
        return [*holders, post] if post.stints or not holders else holders
