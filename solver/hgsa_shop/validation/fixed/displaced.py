"""Moves fixed work that facts have made impossible, and the fixed work that this pushes in turn."""

import numpy as np

from hgsa_shop.feasibility.floor import Floor
from hgsa_shop.feasibility.members import Members
from hgsa_shop.feasibility.network import Network
from hgsa_shop.feasibility.placement import Placement
from hgsa_shop.feasibility.search import BranchAndBound
from hgsa_shop.feasibility.trials import Trials
from hgsa_shop.model.concessions import ConcessionKind, late_start
from hgsa_shop.model.instance import NO_LIMIT, Flags, Instance, Ints
from hgsa_shop.model.limits import Limits
from hgsa_shop.model.machines import Machines
from hgsa_shop.validation.blocks import blocks_after, members_by_block, turns, whole_blocks
from hgsa_shop.validation.facts.lots import Lots
from hgsa_shop.validation.fixed.places import without_a_place
from hgsa_shop.validation.report import Report


def move_displaced_work(
    instance: Instance, machines: Machines, limits: Limits, report: Report
) -> None:
    """Fixed blocks are booked in the order of their starts, each at its wish or soon after."""
    fixed = instance.is_fixed()
    if not (fixed.any() and instance.started.any()):
        return
    if not len(hit := hit_by_facts(instance, fixed, report)):
        return
    loose = np.flatnonzero(fixed & ~_under_way(instance, fixed, hit))
    floor = Floor(instance, machines, machines.working_time, changeovers=False)
    floor.book_fixed_work(instance, np.setdiff1d(np.flatnonzero(fixed | instance.started), loose))
    mover = _Mover(instance, loose, floor, Trials(limits.max_wait_trials, report.checkpoint))
    turn = turns(instance, loose, mover.wishes)
    blocks = sorted(members_by_block(instance, loose).values(), key=lambda block: turn[block[0]])
    for block in report.paced(blocks):
        if not mover.book(block):
            place = report.names.operation(block[0])
            fault = "work that has started is in its way, and no later shift has room for it"
            report.add(*place.fault("fixed_start", f"cannot keep its fixed_start: {fault}"))
            return
    instance.fixed_start[:], instance.fixed_end[:] = mover.start, mover.end
    moved = instance.fixed_start != mover.wishes
    concede_starts(instance, moved, mover.wishes, instance.fixed_start, report)


def concede_starts(
    instance: Instance, late: Flags, asked: Ints, granted: Ints, report: Report
) -> None:
    for operation in report.paced(np.flatnonzero(late).tolist()):
        machine_id = instance.problem.machines[instance.fixed_machine[operation]].id
        starts = asked.item(operation), granted.item(operation)
        ids = (instance.operation_ids[operation],)
        instance.concessions.append(
            late_start(ConcessionKind.FIXED_START, ids, machine_id, *starts)
        )


def hit_by_facts(instance: Instance, fixed: Flags, report: Report) -> Ints:
    """Fixed work that finds no place at its start, or whose started predecessor ends too late."""
    start, end = instance.fixed_start, instance.fixed_end
    busy = np.flatnonzero((fixed | instance.started) & (start < end))
    crowded = [operation for _, operation in without_a_place(instance, busy, report)]
    arcs = instance.arcs[instance.started[instance.arcs[:, 0]] & fixed[instance.arcs[:, 1]]]
    early = arcs[Lots(instance).too_soon(arcs, report), 1]
    return np.concatenate((np.array(crowded, np.int64), early))


def _under_way(instance: Instance, fixed: Flags, hit: Ints) -> Flags:
    """Fixed blocks that began before now as they were meant to. Nothing can push those."""
    began = whole_blocks(instance, fixed & (instance.fixed_start < instance.now))
    return ~blocks_after(instance, ~began | whole_blocks(instance, hit), instance.arcs_among(fixed))


class _Mover:
    def __init__(self, instance: Instance, loose: Ints, floor: Floor, trials: Trials) -> None:
        self._now, self._members = instance.now, Members(instance, loose)
        self._floor, self._trials, self._lots = floor, trials, Lots(instance)
        self._machine: list[int] = instance.fixed_machine.tolist()
        self.wishes = instance.fixed_start.copy()
        self.start: list[int] = instance.fixed_start.tolist()
        self.end: list[int] = instance.fixed_end.tolist()

    def book(self, block: list[int]) -> bool:
        floor, inside = self._floor, set(block)
        ready = [self._ready(operation, inside) for operation in block]
        if not all(map(self._is_plainly_free, block, ready)) and not self._may_stay(block, ready):
            # Nothing says that it has begun, so a new start cannot lie in the past.
            placement = self._search(block, [max(each, self._now) for each in ready], NO_LIMIT)
            if placement is None:  # beyond all that is booked, it is as easy as in the empty shop
                clear = max(self._now, *(floor.free_from(self._machine[o]) for o in block))
                placement = self._search(block, [max(each, clear) for each in ready], NO_LIMIT)
            if placement is None:
                return False
            for operation, *times in zip(block, placement.start, placement.end, strict=True):
                self.start[operation], self.end[operation] = times
        for operation in block:
            if (start := self.start[operation]) < (end := self.end[operation]):
                run = self._members.member(operation, start).run(start, end)
                floor.book(self._machine[operation], run)
        return True

    def _ready(self, operation: int, block: set[int]) -> int:
        ready = self.start[operation]
        for earlier, _, least, _, batches in self._members.arcs_into[operation]:
            if earlier in block:
                continue
            if batches > 1:
                done = self._lots.done(earlier, (self.start[earlier], self.end[earlier]))
                ready = self._lots.of(operation).first_start(ready, [it + least for it in done])
            else:
                ready = max(ready, self.end[earlier] + least)
        return ready

    def _is_plainly_free(self, operation: int, ready: int) -> bool:
        start, end = self.start[operation], self.end[operation]
        near = self._floor.near(self._machine[operation], start, end) if start < end else []
        return ready == start and not any(run.start < end and start < run.end for run in near)

    def _may_stay(self, block: list[int], ready: list[int]) -> bool:
        """It is late or something is in its way, so only a second place, or a load, could help."""
        shared = any(self._floor.capacity[self._machine[operation]] > 1 for operation in block)
        return shared and self._search(block, ready, 1) is not None

    def _search(self, block: list[int], ready: list[int], lateness: int) -> Placement | None:
        tasks = [
            self._members.member(operation, release)._replace(
                deadline=self.start[operation], stated_start=self.start[operation]
            )
            for operation, release in zip(block, ready, strict=True)
        ]
        network = Network(tasks, self._members.arcs_among(block), self._floor, self._trials)
        return BranchAndBound(network, lateness).best_within_trials()
