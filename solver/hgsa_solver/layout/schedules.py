"""Plans as schedules in the problem's own ids and ticks, and the other way round."""

from itertools import repeat
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import HORIZON_LIMIT
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.schedule import Schedule, ScheduledOperation
from hgsa_solver.arrays.shop import BASELINE, Plan, Shop, no_crews, ranges, witness_modes
from hgsa_solver.kernels.jit import NONE, Records
from hgsa_solver.layout.layout import Layout
from hgsa_solver.layout.pools import pool_members
from hgsa_solver.sequences.sequences import places_of

_ROWS_PER_TURN = 5_000


class OldRows(NamedTuple):
    """What an earlier schedule says of each of the shop's operations, in the problem's ticks."""

    start: Ints  # or NONE if it lacks the operation
    end: Ints
    machine: Ints  # or NONE if the problem lacks it
    crew: Ints  # likewise


def to_schedule(layout: Layout, plan: Plan) -> list[ScheduledOperation]:
    instance, shop, free = layout.instance, layout.shop, len(layout.source)
    chosen = shop.modes["machine"][plan.mode[:free]]
    if (layout.pool != np.arange(len(layout.pool))).any():
        place = (places_of(shop, plan)[:free] - shop.machines["first_place"][chosen]).clip(0)
        chosen = pool_members(layout.pool, instance.capacity, chosen, place)
    columns = instance.fixed_machine.copy(), instance.fixed_start.copy(), instance.fixed_end.copy()
    for column, values in zip(
        columns, (chosen, plan.start * layout.tick, plan.end * layout.tick), strict=True
    ):
        column[layout.source] = values[:free]
    columns[1][list(instance.booked_ahead)] = list(instance.booked_ahead.values())
    machine_ids, count = [m.id for m in instance.problem.machines], len(instance.operation_ids)
    machine, start, end = (column[:count].tolist() for column in columns)
    ids = (map(itemgetter(part), instance.operation_ids) for part in (0, 1))
    crews = _crew_ids(layout, plan)[:count]
    rows = zip(*ids, map(machine_ids.__getitem__, machine), start, end, crews, strict=True)
    # Its own constructor is written in Python, and takes three times as long.
    return list(map(tuple.__new__, repeat(ScheduledOperation), rows))


def _crew_ids(layout: Layout, plan: Plan) -> list[tuple[str, ...]]:
    crews, free = layout.instance.workable_resources.copy(), len(layout.source)
    if not crews.size:
        return [()] * len(crews)
    crews[layout.source] = NONE
    if width := min(plan.crew.shape[1], crews.shape[1]):
        is_needed = np.arange(width) < layout.shop.modes["needs"][plan.mode[:free], None]
        crews[layout.source, :width] = np.where(is_needed, plan.crew[:free, :width], NONE)
    ids = np.array([*(one.id for one in layout.instance.problem.resources), ""], object)
    rows = zip(ids[crews].tolist(), (crews != NONE).sum(axis=1).tolist(), strict=True)
    return [tuple(crew[:size]) for crew, size in rows]


def read_old_rows(layout: Layout, schedule: Schedule, checkpoint: Checkpoint) -> OldRows | None:
    """None if the schedule has none of the operations that are free now."""
    if not schedule:
        return None
    instance = layout.instance
    ids, crew = instance.operation_ids, no_crews(layout.shop)
    numbers = {ids[own]: n for n, own in enumerate(layout.source.tolist()) if own < len(ids)}
    resources = {one.id: number for number, one in enumerate(instance.problem.resources)}
    machines = {machine.id: number for number, machine in enumerate(instance.problem.machines)}
    found = {}
    for count, row in enumerate(schedule):
        if count % _ROWS_PER_TURN == 0:
            checkpoint()
        if (number := numbers.get((row.product_id, row.operation_id))) is not None:
            start, end = (min(max(time, 0), HORIZON_LIMIT) for time in (row.start, row.end))
            found[number] = (start, end, machines.get(row.machine_id, NONE))
            for need, name in enumerate(row.resource_ids[: crew.shape[1]]):
                crew[number, need] = resources.get(name, NONE)
    if not found:
        return None
    rows = np.full((len(layout.shop.operations), 3), NONE)
    rows[list(found)] = list(found.values())
    starts, ends, on = rows.T.copy()
    return OldRows(starts, ends, on, crew)


def as_plan(layout: Layout, old: OldRows) -> Plan:
    """In the shop's ticks, and with the old mode and crew wherever they can still serve."""
    shop, mode = layout.shop, witness_modes(layout.shop)
    # Every other time is a whole number of the shop's ticks, so rounding down breaks no rule.
    start, end = old.start // layout.tick, old.end // layout.tick
    junctions = np.flatnonzero(layout.source >= len(layout.instance.operation_ids))
    start[junctions] = end[junctions] = start[start != NONE].min()  # they are no new work
    index, owner = ranges(shop.operations["first_mode"], shop.operations["end_mode"])
    same_machine = shop.modes["machine"] == np.append(layout.pool, NONE)[old.machine][owner]
    for matches in (same_machine, same_machine & (shop.modes["duration"] == (end - start)[owner])):
        mode[owner[matches]] = index[matches]
    return Plan(start, end, mode, _still_able(shop, mode, old.crew))


def _still_able(shop: Shop, mode: Ints, old: Ints) -> Ints:
    crew, first = no_crews(shop), shop.modes["first_need"][mode]
    need, owner = ranges(first, first + shop.modes["needs"][mode])
    entries, index = ranges(shop.needs["first"][need], shop.needs["end"][need])
    position = need - first[owner]
    able = index[shop.candidates[entries] == old[owner, position][index]]
    crew[owner[able], position[able]] = old[owner[able], position[able]]
    return crew


def baseline_of(shop: Shop, old: OldRows, frozen_until: int | None) -> Records:
    """An appointment is where it was asked to be, so it is never a change."""
    is_fixed = shop.modes["fixed"][shop.operations["witness_mode"]]
    known = np.flatnonzero((old.start != NONE) & ~is_fixed)
    known = known[np.lexsort((old.start[known], old.machine[known]))]
    baseline = np.zeros(len(known), BASELINE)
    baseline["operation"] = known
    baseline["start"], baseline["machine"] = old.start[known], old.machine[known]
    baseline["frozen"] = frozen_until is not None and old.start[known] < frozen_until
    return baseline
