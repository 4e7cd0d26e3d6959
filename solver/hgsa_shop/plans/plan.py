"""A schedule, in the numbering of its shop."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property

from hgsa_shop.model.batches import Lot
from hgsa_shop.model.faults import fault
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.pacing import paced
from hgsa_shop.model.schedule import OperationKey, Schedule, ScheduledOperation
from hgsa_shop.model.time.intervals import Span, common, outside
from hgsa_shop.model.time.working_time import WorkingTime
from hgsa_shop.model.wording import operation_name, quoted
from hgsa_shop.plans.occupancy import Occupancy, ResourceBooking
from hgsa_shop.plans.shop import Bypass, NumberedShop, OperationLink
from hgsa_shop.reporting.changeovers import changeovers


class Plan:
    """It has a row for every operation, but need not keep the rules: a planner may edit one."""

    def __init__(
        self, shop: NumberedShop, schedule: Schedule, stated_changeovers: Mapping[OperationKey, int]
    ) -> None:
        self.shop = shop
        self.rows = rows = _rows_in_order(shop, schedule)
        self.machine = [shop.machine_numbers[row.machine_id] for row in rows]
        self.start, self.end = [row.start for row in rows], [row.end for row in rows]
        self.makespan = max(self.end, default=0)
        # Each calendar is listed once, and not in steps as later work asks for more.
        whole = min([shop.problem.earliest_start, *self.start]), self.makespan
        for working in shop.working:
            shop.checkpoint()
            working.worked(*whole)
        # A plan that was saved as a table states no changeovers.
        found = changeovers(shop.instance, shop.timing, rows, shop.checkpoint)
        starts = {key: start for key, (start, _) in found.items()} | dict(stated_changeovers)
        # When the machine turns to each operation: at its changeover, or else at its start.
        self.taken = [
            max(min(starts.get(row[:2], row.start), row.start), -HORIZON_LIMIT) for row in rows
        ]
        for load in self.loads:
            taken = min(self.taken[each] for each in load)
            for each in load:
                self.taken[each] = taken
        self.first = min(self.taken, default=0)
        self._handovers: dict[OperationLink, int] = {}
        self.occupancy = cache(lambda resource: Occupancy(self.booked[resource]))
        self.machine_occupancy = cache(self._occupancy_of)

    @cached_property
    def busy(self) -> list[list[Span]]:
        """When each machine works or is changed over. A load is there once, however full it is."""
        return [
            [span for each in turns for span in (*self.changeover(each), *self.work(each))]
            for turns in self.turns
        ]

    @cached_property
    def bookings(self) -> list[Sequence[ResourceBooking]]:
        """What each operation holds. A row that names nobody holds nothing."""
        resources = self.shop.resources
        return [
            resources.bookings(
                operation, machine, [resources.numbers[it] for it in row.resource_ids], row[3:5]
            )
            if row.resource_ids and row.start < row.end
            else ()
            for operation, (row, machine) in enumerate(zip(self.rows, self.machine, strict=True))
        ]

    @cached_property
    def booked(self) -> list[list[ResourceBooking]]:
        """The bookings of each resource."""
        booked: list[list[ResourceBooking]] = [[] for _ in self.shop.resources.ids]
        for bookings in self.bookings:
            for booking in bookings:
                booked[booking.resource].append(booking)
        return booked

    def room_for_others(self, booking: ResourceBooking) -> int:
        """How many units of its resource other work may hold beside its operation."""
        own = (it for it in self.bookings[booking.operation] if it.resource == booking.resource)
        return max(self.shop.resources.units[booking.resource] - sum(it.amount for it in own), 0)

    def working(self, operation: int) -> WorkingTime:
        """When its machine works, and all that it holds beyond its setup."""
        held = [it.resource for it in self.bookings[operation] if not it.setup_only]
        return self.shop.resources.working_with(self.machine[operation], held)

    @cached_property
    def links_into(self) -> list[list[OperationLink]]:
        """As the shop has them, but in place of a junction is whatever reaches it last."""
        shop = self.shop
        if len(shop.links_into) == len(self.start):
            return shop.links_into

        @cache
        def last_into(junction: int) -> OperationLink | None:
            links = direct(junction)
            return max(links, key=lambda it: self.end[it.before] + it.least, default=None)

        def direct(after: int) -> list[OperationLink]:
            links = []
            for link in shop.links_into[after]:
                if not shop.is_junction(link.before):
                    links.append(link)
                elif last := last_into(link.before):
                    links.append(Bypass(last.before, after, last.least + link.least))
            return links

        return [direct(operation) for operation in range(len(self.start))]

    @cached_property
    def links(self) -> list[OperationLink]:
        if self.links_into is self.shop.links_into:
            return self.shop.links
        return [link for links in self.links_into for link in links]

    @cached_property
    def sequences(self) -> list[list[int]]:
        """Each machine's operations by start, without milestones, which occupy no machine."""
        sequences: list[list[int]] = [[] for _ in self.shop.machines]
        for operation in sorted(range(len(self.start)), key=self.start.__getitem__):
            if self.start[operation] < self.end[operation]:
                sequences[self.machine[operation]].append(operation)
        return sequences

    @cached_property
    def loads(self) -> list[list[int]]:
        """The operations that start and end together on a machine that runs loads."""
        found: dict[tuple[int, int, int], list[int]] = {}
        for operation, (machine, start, end) in enumerate(
            zip(self.machine, self.start, self.end, strict=True)
        ):
            if self.shop.runs_loads[machine] and start < end:
                found.setdefault((machine, start, end), []).append(operation)
        return [found[key] for key in sorted(found)]

    @cached_property
    def load_of(self) -> dict[int, list[int]]:
        return {operation: load for load in self.loads for operation in load}

    @cached_property
    def turns(self) -> list[list[int]]:
        """As `sequences`, but a load is there once, as its first operation."""
        others = {operation for load in self.loads for operation in load[1:]}
        return [[it for it in sequence if it not in others] for sequence in self.sequences]

    def _occupancy_of(self, machine: int) -> Occupancy:
        sequence = self.sequences[machine]
        return Occupancy(
            ResourceBooking(it, machine, self.start[it], self.end[it]) for it in sequence
        )

    def size_of(self, load: Sequence[int]) -> int:
        return sum(self.shop.operations[operation].size for operation in load)

    def lot(self, operation: int) -> Lot:
        details, machine = self.shop.operations[operation], self.rows[operation].machine_id
        choice = next((it for it in details.choices if it.machine_id == machine), details)
        return self.shop.lot(operation, choice.duration or 0, self.working(operation))

    def batches_done(self, operation: int) -> list[int]:
        count = self.shop.operations[operation].transfer_batches
        return self.lot(operation).done(self.start[operation], self.end[operation], count)

    def handed_over(self, link: OperationLink) -> int:
        """When enough of the earlier operation is done for the later to start, but for its wait."""
        if self.shop.batches(link) == 1:
            return self.end[link.before]
        if link not in self._handovers:
            arrivals = [done + link.least for done in self.batches_done(link.before)]
            start = self.lot(link.after).first_start(arrivals[0], arrivals)
            self._handovers[link] = start - link.least
        return self._handovers[link]

    def ready(self, operation: int) -> int:
        """When it could have started, but for its machine, people and tools."""
        start = self.start[operation]
        if not self.shop.can_move(operation):
            return start
        allowed = (self.handed_over(it) + it.least for it in self.links_into[operation])
        return min(max([self.shop.opens(operation), *allowed]), start)

    @cached_property
    def pauses(self) -> list[list[Span]]:
        """For each operation, the stops that it sits out. Only a fact runs through one."""
        return [
            [stop for stop in self.working(operation).stops(start, end) if start < stop[0]]
            if self.shop.operations[operation].resumable
            else []
            for operation, (start, end) in enumerate(zip(self.start, self.end, strict=True))
        ]

    def work(self, operation: int) -> list[Span]:
        """When an operation is really being worked on."""
        start, end = self.start[operation], self.end[operation]
        if pauses := self.pauses[operation]:
            return outside(pauses, start, end)
        return [(start, end)] if start < end else []

    def downtime_in(self, operation: int, first: int, last: int) -> list[Span]:
        """When its machine, or something that it holds, is down between two ticks."""
        return common([(first, last)], self.working(operation).downtime)

    def is_stopped(self, operation: int) -> bool:
        """Whether it has begun, and now sits out a breakdown or an absence."""
        details, now = self.shop.operations[operation], self.shop.instance.now
        is_under_way = details.actual and details.actual.end is None and now < self.end[operation]
        return bool(
            is_under_way and details.resumable and self.downtime_in(operation, now, now + 1)
        )

    def changeover(self, operation: int) -> list[Span]:
        """When its machine is being changed over for an operation."""
        taken, start = self.taken[operation], self.start[operation]
        if taken == start:
            return []
        return outside(self.shop.working[self.machine[operation]].stops(taken, start), taken, start)


def _rows_in_order(shop: NumberedShop, schedule: Schedule) -> list[ScheduledOperation]:
    by_id = {row[:2]: row for row in schedule}
    for key in paced(shop.keys, shop.checkpoint):
        if (row := by_id.get(key)) is None:
            wrong = "lacks"
        elif row.end < row.start:
            wrong = "has an end before the start of"
        elif max(-row.start, row.end) >= HORIZON_LIMIT:
            wrong = "has a time past the horizon for"
        elif row.machine_id not in shop.machine_numbers:
            wrong = f"uses a machine {quoted(row.machine_id)} that is not known for"
        elif unknown := [it for it in row.resource_ids if it not in shop.resources.numbers]:
            wrong = f"uses a person or tool {quoted(unknown[0])} that is not known for"
        else:
            continue
        raise fault("schedule", f"the schedule {wrong} {operation_name(*key)}")
    if len(schedule) != len(shop.keys):
        counts = f"{len(schedule)} rows for {len(shop.keys)} operations"
        raise fault("schedule", f"the schedule has {counts}")
    return [by_id[key] for key in shop.keys]
