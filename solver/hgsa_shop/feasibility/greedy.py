"""Lays many blocks at once, each member as early or as late as it can. Most need no more."""

import numpy as np

from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.pacing import Checkpoint, paced


def lay_chains(instance: Instance, members: Ints, arcs: Ints) -> None:
    """Each member follows the one before as soon as it may. `members` go block by block."""
    step = instance.mode_duration[instance.workable_mode]
    step[arcs[:, 0]] += arcs[:, 2]
    starts = np.cumsum(step[members]) - step[members]
    heads = np.searchsorted(instance.block[members], instance.block[members])
    instance.workable_start[members] = starts - starts[heads]


def lay_in_turn(
    instance: Instance,
    members: Ints,
    arcs: Ints,
    machines: Machines,
    checkpoint: Checkpoint,
) -> Ints:
    """Try forward in time, then backward. Returns the members of the blocks that fail both."""
    duration, start = instance.mode_duration[instance.workable_mode], instance.workable_start
    for backward in (False, True):
        if len(members):
            arcs = arcs[np.isin(arcs[:, 0], members)]
            start[members] = _one_pass(instance, members, arcs, machines, backward, checkpoint)
            earlier, later, _, most = arcs.T
            broken = earlier[start[later] - start[earlier] - duration[earlier] > most]
            members = members[np.isin(instance.block[members], instance.block[broken])]
    return members


def _one_pass(
    instance: Instance,
    members: Ints,
    arcs: Ints,
    machines: Machines,
    backward: bool,
    checkpoint: Checkpoint,
) -> Ints:
    """Keeps the least waits and the changeovers, and uses one place of each machine."""
    turns = members[::-1] if backward else members
    turn = np.zeros(len(instance.block), np.int64)
    turn[turns] = np.arange(len(turns))
    sources, targets = turn[arcs[:, [1, 0] if backward else [0, 1]]].T
    order = np.argsort(targets)
    first = np.searchsorted(targets[order], np.arange(len(turns) + 1)).tolist()
    waits = list(zip(sources[order].tolist(), arcs[order, 2].tolist(), strict=True))

    mode, changes_over = instance.workable_mode[turns], machines.changes_over.tolist()
    durations = instance.mode_duration[mode]
    columns = instance.block[turns], instance.mode_machine[mode], durations, instance.family[turns]
    rows = enumerate(zip(*(column.tolist() for column in columns), strict=True))
    ends: list[int] = []
    last: dict[int, tuple[int, int, int]] = {}  # on each machine: a block, its end and its family
    for index, (block, machine, duration, family) in paced(rows, checkpoint):
        start = 0
        for source, least in waits[first[index] : first[index + 1]]:
            start = max(start, ends[source] + least)
        if duration:
            user, free, other = last.get(machine, (-1, 0, 0))
            if user == block:
                pair = (family, other) if backward else (other, family)
                changeover = machines.changeover(machine, *pair) if changes_over[machine] else 0
                start = max(start, free + changeover)
            last[machine] = block, start + duration, family
        ends.append(start + duration)

    end = np.array(ends, np.int64)
    if not backward:
        starts: Ints = end - durations
        return starts
    length = np.zeros(len(turn), np.int64)
    np.maximum.at(length, instance.block[turns], end)
    starts = length[instance.block[turns]] - end
    return starts[::-1]
