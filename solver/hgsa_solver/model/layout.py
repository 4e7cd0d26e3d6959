"""Translates between a validated instance and the shop and plans of the kernels."""

from dataclasses import dataclass

import numpy as np

from hgsa_solver.domain.instance import NOT_FIXED, Instance, Ints
from hgsa_solver.domain.schedule import ScheduledOperation
from hgsa_solver.kernels.jit import NONE, Records, kernel
from hgsa_solver.model.calendar import new_calendar
from hgsa_solver.model.shop import ARC, BLOCK, MODE, OPERATION, Plan, Shop


@dataclass(frozen=True, eq=False)
class Layout:
    instance: Instance
    shop: Shop
    source: Ints  # the instance's number for each of the shop's operations
    workable_mode: Ints  # modes with which no block contradicts itself
    tick: int  # the instance's ticks in one of the shop's, so that the unit changes nothing
    fixed_end: int  # when the fixed work ends, in the shop's ticks

    def schedule(self, plan: Plan) -> list[ScheduledOperation]:
        instance = self.instance
        start, mode = instance.fixed_start.copy(), instance.first_mode[:-1].copy()
        start[self.source], mode[self.source] = plan.start * self.tick, plan.mode
        end = start + instance.mode_duration[mode]
        machine_ids = [machine.id for machine in instance.problem.machines]
        columns = (instance.mode_machine[mode].tolist(), start.tolist(), end.tolist())
        return [
            ScheduledOperation(product_id, operation_id, machine_ids[machine], begins, ends)
            for (product_id, operation_id), machine, begins, ends in zip(
                instance.operation_ids, *columns, strict=True
            )
        ]


def lay_out(instance: Instance) -> Layout:
    is_free = instance.fixed_start == NOT_FIXED
    fixed_ends = instance.fixed_start + instance.mode_duration[instance.first_mode[:-1]]
    fixed_ends[is_free] = 0
    release = instance.release.copy()
    np.maximum.at(release, instance.precedences[:, 1], fixed_ends[instance.precedences[:, 0]])
    downtime = _with_fixed_work(instance, fixed_ends)
    times = (instance.mode_duration, release[is_free], fixed_ends, downtime[:, 1:].ravel())
    tick = int(np.gcd.reduce(np.concatenate(times))) or 1

    source, anchor, follows = _tie_blocks(instance, np.flatnonzero(is_free))
    number = np.full(len(is_free), NONE)
    number[source] = np.arange(len(source))
    _, first, block = np.unique(instance.block[source], return_index=True, return_inverse=True)

    operations = np.zeros(len(source), OPERATION)
    operations["release"] = release[source] // tick
    operations["block"] = block
    operations["anchor"] = np.where(anchor == NONE, NONE, number[anchor])
    operations["follows"] = follows
    operations["first_mode"] = instance.first_mode[source]
    operations["end_mode"] = instance.first_mode[source + 1]
    arcs = _connect(operations, number[instance.precedences], number[instance.links])

    modes = np.zeros(len(instance.mode_machine), MODE)
    modes["machine"], modes["duration"] = instance.mode_machine, instance.mode_duration // tick

    blocks = np.zeros(len(first), BLOCK)
    blocks["first"], blocks["end"] = first, first + np.bincount(block)
    blocks["product"] = instance.product[source[first]]
    blocks["flexible"][block[np.diff(instance.first_mode)[source] > 1]] = True

    first_stop = np.searchsorted(downtime[:, 0], np.arange(len(instance.problem.machines) + 1))
    calendar = new_calendar(first_stop, downtime[:, 1] // tick, downtime[:, 2] // tick)

    shop = Shop(operations, modes, arcs, blocks, calendar)
    workable = instance.workable_mode[source]
    return Layout(instance, shop, source, workable, tick, int(fixed_ends.max()) // tick)


def _with_fixed_work(instance: Instance, fixed_ends: Ints) -> Ints:
    """Rows of (machine, start, end). Validation has shown that none of them overlap."""
    busy = (instance.fixed_start != NOT_FIXED) & (fixed_ends > instance.fixed_start)
    if not busy.any():
        return instance.downtime
    machine = instance.mode_machine[instance.first_mode[:-1]]
    work = np.column_stack((machine, instance.fixed_start, fixed_ends))[busy]
    rows = np.concatenate((instance.downtime, work))
    return rows[np.lexsort((rows[:, 1], rows[:, 0]))]


def _tie_blocks(instance: Instance, free: Ints) -> tuple[Ints, Ints, Ints]:
    """Order the free operations by block, and give each one's anchor and which side it is on."""
    earlier, later = instance.links.T
    ties = np.column_stack((np.append(later, earlier), np.repeat([1, 0], len(later))))
    owner = np.append(earlier, later)
    by_owner = np.argsort(owner, kind="stable")
    first_tie = np.searchsorted(owner[by_owner], np.arange(len(instance.block) + 1))
    # A block's first operation is one that no link leads to, so that a chain keeps its order.
    roots = free[np.lexsort((np.isin(free, later), instance.block[free]))]
    rows = np.empty((len(free), 3), np.int64)
    _walk_links(roots, first_tie, ties[by_owner], np.zeros(len(instance.block), np.int64), rows)
    return rows[:, 0].copy(), rows[:, 1], rows[:, 2]


@kernel
def _walk_links(roots: Ints, first_tie: Ints, ties: Ints, seen: Ints, rows: Ints) -> None:
    """Fill `rows` with (operation, anchor, follows), breadth first from each unseen root."""
    found = 0
    for root in roots:
        if seen[root]:
            continue
        seen[root] = 1
        rows[found, 0], rows[found, 1], rows[found, 2] = root, NONE, 0
        visited, found = found, found + 1
        while visited < found:
            anchor = rows[visited, 0]
            visited += 1
            for tie in range(first_tie[anchor], first_tie[anchor + 1]):
                partner = ties[tie, 0]
                if not seen[partner]:
                    seen[partner] = 1
                    rows[found, 0], rows[found, 1], rows[found, 2] = partner, anchor, ties[tie, 1]
                    found += 1


def _connect(operations: Records, precedences: Ints, links: Ints) -> Records:
    """List every arc between free operations from both its ends, and note the ranges."""
    pairs = np.concatenate((precedences, links))
    tight = np.arange(len(pairs)) >= len(precedences)
    between_free = (pairs != NONE).all(axis=1)
    pairs, tight = pairs[between_free], tight[between_free]
    arcs = np.zeros(2 * len(pairs), ARC)
    for own, name in enumerate(("successor", "predecessor")):
        order = np.argsort(pairs[:, own], kind="stable")
        half = arcs[own * len(pairs) :][: len(pairs)]
        half["operation"], half["tight"] = pairs[order, 1 - own], tight[order]
        edges = np.searchsorted(pairs[order, own], np.arange(len(operations) + 1))
        edges += own * len(pairs)
        operations[f"first_{name}"], operations[f"end_{name}"] = edges[:-1], edges[1:]
    return arcs
