"""The transfer batches of fixed and started work."""

from functools import cached_property

import numpy as np

from hgsa_shop.model.batches import Lot
from hgsa_shop.model.instance import Flags, Instance, Ints
from hgsa_shop.validation.facts.holding import Holdings
from hgsa_shop.validation.report import Report


class Lots:
    """Work that is `stopped` has no times yet, and is taken to run as if nothing stopped it."""

    def __init__(self, instance: Instance, stopped: Flags | None = None) -> None:
        self._instance, self._stopped = instance, stopped

    @cached_property
    def _holdings(self) -> Holdings:
        return Holdings(self._instance)

    def of(self, operation: int) -> Lot:
        instance = self._instance
        is_stopped = self._stopped is not None and self._stopped[operation]
        pauses = instance.resumable[operation] and not is_stopped
        time = self._holdings.working_time(operation) if pauses else None
        return Lot(instance.fixed_duration(operation), instance.setup.item(operation), time)

    def done(self, operation: int, times: tuple[int, int] | None = None) -> list[int]:
        """At its own start and end, unless others are given."""
        instance = self._instance
        start, end = times or (instance.fixed_start[operation], instance.fixed_end[operation])
        start = instance.booked_ahead.get(operation, int(start))
        return self.of(operation).done(start, int(end), instance.transfer_batches.item(operation))

    def first_start(self, earlier: int, later: int, least: int) -> int:
        """Of fixed work: its own, or else the first at which this arc does not leave it dry."""
        arrivals = [done + least for done in self.done(earlier)]
        return self.of(later).first_start(self._instance.fixed_start.item(later), arrivals)

    def too_soon(self, arcs: Ints, report: Report) -> Flags:
        """The arcs whose later end is fixed before its lot, or a batch of it, can be there."""
        instance = self._instance
        start = instance.fixed_start[arcs[:, 1]]
        early: Flags = start < instance.fixed_end[arcs[:, 0]] + arcs[:, 2]
        for arc in report.paced(np.flatnonzero(early & (instance.batches_on(arcs) > 1)).tolist()):
            early[arc] = start[arc] < self.first_start(*arcs[arc, :3].tolist())
        return early
