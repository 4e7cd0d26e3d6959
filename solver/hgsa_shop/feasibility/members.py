"""Cuts some of an instance's operations out, as a network needs them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hgsa_shop.feasibility.placement import Member, Placement
from hgsa_shop.model.demands import Demands
from hgsa_shop.model.instance import NOT_FIXED, Instance, Ints

Arc = tuple[int, int, int, int, int]  # as in an instance, and then its batches


class Members:
    """Serves `operations` only, so that a few of them in a large problem cost little."""

    def __init__(self, instance: Instance, operations: Ints) -> None:
        self._instance, self._demands = instance, Demands(instance)
        self._machine: list[int] = instance.mode_machine.tolist()
        self._duration: list[int] = instance.mode_duration.tolist()
        columns = instance.first_mode, instance.first_mode[1:], instance.resumable, instance.family
        rows = zip(*(column[operations].tolist() for column in columns), strict=True)
        self._rows = dict(zip(operations.tolist(), rows, strict=True))
        self.arcs_into: dict[int, list[list[int]]] = defaultdict(list)
        arcs = instance.arcs[np.isin(instance.arcs[:, 1], operations)]
        for arc in np.column_stack((arcs, instance.batches_on(arcs))).tolist():
            self.arcs_into[arc[1]].append(arc)
        self._handovers: dict[int, list[list[int]]] = defaultdict(list)
        handovers = instance.handovers[np.isin(instance.handovers[:, 0], operations)]
        for later, *rest in handovers.tolist():
            self._handovers[later].append(rest)

    def member(self, operation: int, release: int) -> Member:
        first, end, resumable, family = self._rows[operation]
        modes = tuple(zip(self._machine[first:end], self._duration[first:end], strict=True))
        instance = self._instance
        demands = tuple(
            map(self._demands.of_mode, range(first, end if len(instance.need_amount) else 0))
        )
        return Member(
            modes,
            resumable,
            family,
            release,
            demands=demands if any(demands) else (),
            setup=instance.setup.item(operation),
            pinned=instance.appointment.item(operation) != NOT_FIXED,
            size=instance.size.item(operation),
        )

    def handovers(self, operation: int) -> list[tuple[int, ...]]:
        """When its batches arrive from each operation that is fixed or started."""
        done, rows = self._instance.batch_done, self._handovers.get(operation, ())
        return [tuple((done[first:end] + least).tolist()) for least, first, end in rows]

    def arcs_among(self, operations: Sequence[int]) -> tuple[Arc, ...]:
        """By position in `operations`."""
        position = {operation: index for index, operation in enumerate(operations)}
        return tuple(
            (position[earlier], position[later], least, most, batches)
            for operation in operations
            for earlier, later, least, most, batches in self.arcs_into[operation]
            if earlier in position
        )

    def workable_modes(self, operations: Sequence[int]) -> list[int]:
        return [int(self._instance.workable_mode[o]) - self._rows[o][0] for o in operations]

    def keep_as_witness(self, operations: Sequence[int], placement: Placement) -> None:
        for operation, mode, start in zip(operations, placement.mode, placement.start, strict=True):
            self._instance.workable_mode[operation] = self._rows[operation][0] + mode
            self._instance.workable_start[operation] = start
        self._instance.workable_resources[operations] = -1
        for member, picks in placement.picks.items():
            self._instance.workable_resources[operations[member], : len(picks)] = picks
