"""When each changeover of a schedule starts, and how long it takes."""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from hgsa_shop.model.instance import NOT_FIXED, Instance
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.schedule import OperationKey, Schedule

_Turn = tuple[int, int, OperationKey]  # a start, an end and whose they are


def changeovers(
    instance: Instance, machines: Machines, schedule: Schedule, checkpoint: Checkpoint
) -> dict[OperationKey, tuple[int, int]]:
    """The start and the working ticks of each, by the operation after it, or one in the load.

    It starts as late as it can, or with too little room as soon as the machine is free.
    """
    if not len(instance.changeovers):
        return {}
    listed = instance.problem.machines
    numbers = {listed[m].id: m for m in np.flatnonzero(machines.changes_over).tolist()}
    queues: dict[str, list[_Turn]] = {name: [] for name in numbers}
    for product_id, operation_id, machine_id, start, end, _ in schedule:
        if start < end and machine_id in queues:
            queues[machine_id].append((start, end, (product_id, operation_id)))
    index = {ids: number for number, ids in enumerate(instance.operation_ids)}
    family = instance.family.tolist()
    pinned = (np.maximum(instance.fixed_start, instance.appointment) != NOT_FIXED).tolist()

    def is_pinned(turn: _Turn) -> bool:
        return bool(pinned[index[turn[2]]])

    found = {}
    for machine_id, queue in queues.items():
        checkpoint()
        machine = numbers[machine_id]
        before, after_pinned, free = int(instance.initial_family[machine]), True, instance.now
        for start, end, ids in _turns(sorted(queue), instance.runs_loads[machine], is_pinned):
            operation = index[ids]
            is_asked = free < start and not (pinned[operation] and after_pinned)
            if is_asked and (needed := machines.changeover(machine, before, family[operation])):
                found[ids] = max(machines.working_time(machine).begin(start, needed), free), needed
            has_begun = pinned[operation] and (start <= instance.now or instance.started[operation])
            if not (has_begun and instance.changing_over[machine]):
                before = family[operation]
            after_pinned, free = pinned[operation], max(free, end)
    return found


def _turns(queue: list[_Turn], runs_loads: bool, is_pinned: Callable[[_Turn], bool]) -> list[_Turn]:
    """Open work stands for its load, since it makes the whole load ask for its changeovers."""
    if not runs_loads:
        return queue
    loads = (list(load) for _, load in groupby(queue, lambda turn: turn[:2]))
    return [min(reversed(load), key=is_pinned) for load in loads]
