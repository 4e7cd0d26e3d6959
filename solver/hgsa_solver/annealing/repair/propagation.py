"""Narrows every window until nothing more follows from arcs, orders, downtime and choices."""

from hgsa_solver.annealing.repair.network import (
    ABSENT,
    LANE_SIZE,
    OPTIONAL,
    PRESENT,
    QUEUE_MASK,
    Network,
)
from hgsa_solver.annealing.repair.windows import choose, lower_latest, put_in_order, raise_earliest
from hgsa_solver.kernels.bits import lowest_bit
from hgsa_solver.kernels.jit import NEVER, NONE, inline, subkernel
from hgsa_solver.model.calendar import Calendar, next_fit, previous_fit

_MOST_WORK = 2_000_000


@subkernel
def propagate(network: Network, calendar: Calendar) -> bool:
    """False at a dead end, and when the work runs out: round a cycle, bounds can creep for ever."""
    state = network.state
    work_limit = state.work + _MOST_WORK
    while state.rise_front < state.rise_back or state.fall_front < state.fall_back:
        state.work += 8
        if state.work > work_limit:
            state.creeping = True
            return False
        if state.rise_front < state.rise_back:
            state.culprit = network.risen[state.rise_front & QUEUE_MASK]
            state.rise_front += 1
            network.nodes[state.culprit].risen = False
            if not _push_later(network, calendar, state.culprit):
                return False
        if state.fall_front < state.fall_back:
            state.culprit = network.fallen[state.fall_front & QUEUE_MASK]
            state.fall_front += 1
            network.nodes[state.culprit].fallen = False
            if not _push_earlier(network, calendar, state.culprit):
                return False
    return True


@inline
def _push_later(network: Network, calendar: Calendar, index: int) -> bool:
    """Follow up a rise in a node's earliest start."""
    node, tasks = network.nodes[index], network.tasks
    own = node.first_task
    while own != NONE and node.presence != ABSENT:
        task, lane = tasks[own], network.lanes[own // LANE_SIZE]
        lane.changed = True
        base = own - own % LANE_SIZE
        if lane.has_downtime:
            fitted = next_fit(calendar, lane.machine, node.earliest + task.offset, task.duration)
            if not raise_earliest(network, index, fitted - task.offset):
                return False
        finish = node.earliest + task.offset + task.duration
        others = task.unordered
        while others:
            other = base + lowest_bit(others)
            others &= others - 1
            rival = network.nodes[tasks[other].node]
            network.state.work += 1
            too_late = finish > rival.latest + tasks[other].offset
            forced = too_late and _may_meet(node.presence, rival.presence)
            if forced and not put_in_order(network, other, own):
                return False
        others = task.after if node.presence == PRESENT else 0
        while others:
            later = tasks[base + lowest_bit(others)]
            others &= others - 1
            network.state.work += 1
            if not raise_earliest(network, later.node, finish - later.offset):
                return False
        own = task.next_task
    if node.presence != PRESENT:
        return _review_choice(network, index)
    out = node.first_out
    while out != NONE:
        arc = network.arcs[out]
        if not raise_earliest(network, arc.head, node.earliest + arc.lag):
            return False
        out = arc.next_out
    return True


@inline
def _push_earlier(network: Network, calendar: Calendar, index: int) -> bool:
    """Follow up a fall in a node's latest start: the mirror image of `_push_later`."""
    node, tasks = network.nodes[index], network.tasks
    own = node.first_task
    while own != NONE and node.presence != ABSENT:
        task, lane = tasks[own], network.lanes[own // LANE_SIZE]
        lane.changed = True
        base = own - own % LANE_SIZE
        if lane.has_downtime:
            fitted = previous_fit(calendar, lane.machine, node.latest + task.offset, task.duration)
            if not lower_latest(network, index, fitted - task.offset):
                return False
        start = node.latest + task.offset
        others = task.unordered
        while others:
            other = base + lowest_bit(others)
            others &= others - 1
            rival = network.nodes[tasks[other].node]
            network.state.work += 1
            too_early = start < rival.earliest + tasks[other].offset + tasks[other].duration
            forced = too_early and _may_meet(node.presence, rival.presence)
            if forced and not put_in_order(network, own, other):
                return False
        others = task.before if node.presence == PRESENT else 0
        while others:
            earlier = tasks[base + lowest_bit(others)]
            others &= others - 1
            network.state.work += 1
            latest = start - earlier.duration - earlier.offset
            if not lower_latest(network, earlier.node, latest):
                return False
        own = task.next_task
    if node.presence != PRESENT:
        return _review_choice(network, index)
    into = node.first_in
    while into != NONE:
        arc = network.arcs[into]
        if not lower_latest(network, arc.tail, node.latest - arc.lag):
            return False
        into = arc.next_in
    return True


@inline
def _may_meet(presence: int, other: int) -> bool:
    """Ordering two optional tasks would push neither, so that waits until one is chosen."""
    return presence + other <= OPTIONAL


@inline
def _review_choice(network: Network, changed: int) -> bool:
    """An operation's window is the hull of its options' windows. A last option is chosen."""
    choice = network.choices[network.nodes[changed].choice]
    first_start, first_end, last_start, last_end = NEVER, NEVER, -NEVER, -NEVER
    left, survivor = 0, 0
    for option in range(choice.first, choice.limit):
        node, duration = network.nodes[option], network.details[option].duration
        if node.presence == PRESENT:
            return True
        if node.presence == OPTIONAL:
            left, survivor = left + 1, option
            first_start, last_start = min(first_start, node.earliest), max(last_start, node.latest)
            first_end = min(first_end, node.earliest + duration)
            last_end = max(last_end, node.latest + duration)
    network.state.work += 4
    if left == 0:
        network.state.victim = changed
        return False
    if left == 1:
        choose(network, survivor)
        return True
    start, end = choice.start, choice.end
    return (
        raise_earliest(network, start, first_start - choice.start_lag)
        and raise_earliest(network, end, first_end - choice.end_lag)
        and lower_latest(network, start, last_start - choice.start_lag)
        and lower_latest(network, end, last_end - choice.end_lag)
    )
