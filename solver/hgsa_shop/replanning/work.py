"""One operation beside its row in the old plan and the shop's report of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hgsa_shop.model.batches import Lot
from hgsa_shop.model.faults import fault
from hgsa_shop.model.problem import Alternative, Need, Operation
from hgsa_shop.model.schedule import OperationKey, ScheduledOperation
from hgsa_shop.model.time.intervals import Span, meeting
from hgsa_shop.model.time.working_time import NEVER, WorkingTime
from hgsa_shop.model.wording import operation_name, quoted, ticks
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.news import Booking


@dataclass(slots=True)
class Work:
    """Each stage of a replan changes what it has learnt of the operation."""

    shop: NumberedShop
    number: int
    operation: Operation
    row: ScheduledOperation | None
    planned_duration: int | None
    missed_start: int | None = None  # a fixed start that gave way in the old plan
    booking: Booking | None = None

    @property
    def key(self) -> OperationKey:
        return self.shop.keys[self.number]

    @property
    def name(self) -> str:
        return operation_name(*self.key)

    @property
    def machine_id(self) -> str:
        """Where it ran, if it has started."""
        if self.booking and self.booking.machine_id:
            return self.booking.machine_id
        if self.row and (self.booking is None or self.choice(self.row.machine_id)):
            return self.row.machine_id
        return self.operation.machine_id

    @property
    def working(self) -> WorkingTime:
        """An unknown machine is refused later, and works round the clock until then."""
        if (machine := self.shop.machine_numbers.get(self.machine_id)) is None:
            return WorkingTime.always()
        staying = [resource for resource, need in self.held if not need.setup_only]
        return self.shop.resources.working_with(machine, staying)

    @property
    def resource_ids(self) -> Sequence[str]:
        """Those that it holds if it has started: as booked, or else as planned. May be none."""
        if self.booking and self.booking.resource_ids:
            return self.booking.resource_ids
        if not (self.row and (planned := self.row.resource_ids)):
            return ()
        needs, known = self.operation.needs_on(self.machine_id), self.shop.resources.numbers
        alike = needs == self.operation.needs_on(self.row.machine_id) and len(needs) == len(planned)
        return planned if alike and all(name in known for name in planned) else ()

    @property
    def held(self) -> list[tuple[int, Need]]:
        if not (names := self.resource_ids):
            return []
        resources = map(self.shop.resources.numbers.__getitem__, names)
        return list(zip(resources, self.operation.needs_on(self.machine_id), strict=False))

    def stopping(self, moment: int) -> str:
        """Names its machine, unless that works then and one of its resources does not."""
        shop, machine = self.shop, self.shop.machine_numbers.get(self.machine_id)
        if machine is not None and shop.working[machine].works_at(moment):
            for resource, _ in self.held:
                if not shop.resources.hours[resource].works_at(moment):
                    return f"resource {quoted(shop.resources.ids[resource])}"
        return f"machine {quoted(self.machine_id)}"

    @property
    def places(self) -> int:
        machine = self.shop.machine_numbers.get(self.machine_id)
        return 1 if machine is None else self.shop.places[machine]

    @property
    def is_in_a_load(self) -> bool:
        machine = self.shop.machine_numbers.get(self.machine_id)
        return machine is not None and self.shop.runs_loads[machine]

    @property
    def planned_load(self) -> tuple[str, int] | None:
        """Its machine and its start in the old plan, unless it has since gone elsewhere."""
        row = self.row
        if row and row.start < row.end and row.machine_id == self.machine_id and self.is_in_a_load:
            return row.machine_id, row.start
        return None

    @property
    def lot(self) -> Lot:
        return self.shop.lot(self.number, self.duration, self.working)

    @property
    def duration(self) -> int:
        return (self.choice(self.machine_id) or self.operation).duration or 0

    def choice(self, machine_id: str) -> Operation | Alternative | None:
        """Its way to run on that machine: of several, the one as long as its row."""
        length = self.row.end - self.row.start if self.row else None
        there = [choice for choice in self.operation.choices if choice.machine_id == machine_id]
        return min(there, key=lambda choice: choice.duration != length, default=None)

    def end_from(self, start: int, length: int) -> int:
        if not self.operation.resumable:
            return start + length
        if (end := self.working.finish(start, length)) == NEVER:
            machine, work = quoted(self.machine_id), f"{ticks(length)} of {self.name}"
            raise fault("problem", f"machine {machine} has no shifts for {work} from tick {start}")
        return end

    def length(self, start: int, end: int) -> int:
        return max(self.working.worked(start, end), 0) if self.operation.resumable else end - start

    @property
    def is_edited(self) -> bool:
        """Whether its row no longer fits a duration that is still the problem's."""
        row, planned = self.row, self.planned_duration
        if row is None or planned is None:
            return False
        if planned != (duration := self.duration):  # a table shows the duration with its pauses
            return row.start + planned == self.end_from(row.start, duration) != row.end
        length = self.length(row.start, row.end)
        # A new stop also leaves work that pauses too little time between its start and its end.
        if length < duration <= row.end - row.start:
            return not self.stop_during(row.start, row.end)
        return length != duration

    def stop_during(self, start: int, end: int) -> Span | None:
        """The first downtime of its machine or its resources between two ticks."""
        return next(iter(meeting(self.working.downtime, start, end)), None)


class StartedRun(NamedTuple):
    """Work that has started. Its end lies ahead while it runs."""

    work: Work
    start: int
    end: int
    is_assumed: bool = False
