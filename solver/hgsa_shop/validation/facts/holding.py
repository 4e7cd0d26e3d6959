"""The resources that started and fixed work holds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hgsa_shop.feasibility.holds import Hold, Usage, hold_of
from hgsa_shop.model.demands import Demand, Demands
from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.model.teams import Teams
from hgsa_shop.model.time.working_time import WorkingTime
from hgsa_shop.validation.report import Report


class Holdings:
    def __init__(self, instance: Instance) -> None:
        self._instance, self.teams, self._demands = instance, Teams(instance), Demands(instance)
        self._numbers = self._demands.numbers

    def demands(self, operation: int) -> list[Demand]:
        return self._demands.on(operation, self._instance.fixed_machine.item(operation))

    def working_time(self, operation: int) -> WorkingTime:
        """When its machine works, and all that it holds beyond its setup."""
        machine = self._instance.fixed_machine.item(operation)
        return self.teams.throughout(machine, self.demands(operation), self.picks(operation))

    def picks(self, operation: int) -> list[int]:
        return [each for each in self._instance.workable_resources[operation].tolist() if each >= 0]

    def of(self, operation: int) -> Iterator[tuple[int, Hold]]:
        """What it holds, once its resources are chosen and its end is known."""
        instance = self._instance
        start, end = instance.fixed_start.item(operation), instance.fixed_end.item(operation)
        booked, setup = instance.booked_ahead.get(operation, start), instance.setup.item(operation)
        for demand, resource in zip(self.demands(operation), self.picks(operation), strict=True):
            if start < (hold := hold_of(demand, booked, end, setup)).end:
                yield resource, hold._replace(start=start)

    def staff_started_work(self, report: Report) -> None:
        """Those who are named first. The rest take whoever is free and in, as far as any is."""
        instance, now = self._instance, self._instance.now
        usage, unnamed = Usage(instance.resource_capacity.tolist()), []
        started = np.flatnonzero(instance.started).tolist() if self._numbers else []
        for operation in report.paced(started):
            actual = instance.operations[operation].actual
            assert actual is not None
            end = max(actual.start, now) + 1 if actual.end is None else actual.end
            start = min(actual.start, now)
            for index, demand in enumerate(self.demands(operation)):
                hold = hold_of(demand, start, end, instance.setup.item(operation))
                if actual.resource_ids:
                    resource = self._numbers[actual.resource_ids[index]]
                    instance.workable_resources[operation, index] = resource
                    usage.book(resource, hold)
                else:
                    unnamed.append((len(demand.resources), hold, operation, index, demand))
        for _, hold, operation, index, demand in report.paced(sorted(unnamed)):
            resource = self._best(demand, hold, usage)
            instance.workable_resources[operation, index] = resource
            usage.book(resource, hold)

    def _best(self, demand: Demand, hold: Hold, usage: Usage) -> int:
        best, most = demand.resources[0], -1
        for resource in demand.resources:
            if usage.has_room(resource, hold):
                present = self.teams.of_resource(resource).worked(hold.start, hold.end)
                if present == hold.end - hold.start:
                    return resource
                if present > most:
                    best, most = resource, present
        return best

    def listed(self, instance: Instance, operations: Ints, report: Report) -> Instance:
        """With the `holdings` of these operations."""
        operations = operations[instance.fixed_end[operations] > instance.now]
        rows = [
            (operation, resource, hold.amount, hold.start, hold.end)
            for operation in report.paced(operations.tolist() if self._numbers else ())
            for resource, hold in self.of(operation)
            if hold.end > instance.now
        ]
        return replace(instance, holdings=np.array(rows, np.int64).reshape(-1, 5))
