"""Narrows every window until nothing more follows from arcs, orders, stops, choices and charges."""

from hgsa_solver.kernels.bits import lowest_bit
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline, subkernel
from hgsa_solver.moves.lns.network import (
    ABSENT,
    LANE_SIZE,
    OPTIONAL,
    PRESENT,
    QUEUE_MASK,
    Network,
    free_at,
    start_by,
)
from hgsa_solver.moves.lns.windows import choose, lower_latest, put_in_order, raise_earliest
from hgsa_solver.timing import modes as timing

_MOST_WORK = 2_000_000


@subkernel
def propagate(network: Network) -> bool:
    """False at a dead end, and when the work runs out: round a cycle, bounds can creep for ever."""
    state = network.state
    work_limit = state.work + _MOST_WORK
    while True:
        if state.rise_front == state.rise_back and state.fall_front == state.fall_back:
            if not _keep_budget(network):
                return False
            if state.fall_front == state.fall_back:
                return True
        state.work += 8
        if state.work > work_limit:
            state.creeping = True
            return False
        if state.rise_front < state.rise_back:
            state.culprit = network.risen[state.rise_front & QUEUE_MASK]
            state.rise_front += 1
            network.nodes[state.culprit].risen = False
            if not _push_later(network, state.culprit):
                return False
        if state.fall_front < state.fall_back:
            state.culprit = network.fallen[state.fall_front & QUEUE_MASK]
            state.fall_front += 1
            network.nodes[state.culprit].fallen = False
            if not _push_earlier(network, state.culprit):
                return False


@inline
def _keep_budget(network: Network) -> bool:
    """No product may be so late that it alone spends what the others leave of the budget."""
    state, left = network.state, network.state.budget
    state.work += state.charges
    for index in range(state.charges):
        charge = network.charges[index]
        left -= charge.weight * max(network.nodes[charge.node].earliest - charge.charged_from, 0)
        if left < 0:
            state.victim = charge.node
            return False
    for index in range(state.charges):
        charge = network.charges[index]
        paid_until = max(network.nodes[charge.node].earliest, charge.charged_from)
        lower_latest(network, charge.node, paid_until + min(left // charge.weight, NEVER))
    return True


@inline
def _push_later(network: Network, index: int) -> bool:
    """Follow up a rise in a node's earliest start."""
    node, tasks = network.nodes[index], network.tasks
    own = node.first_task
    while own != NONE and node.presence != ABSENT:
        task, lane = tasks[own], network.lanes[own // LANE_SIZE]
        lane.changed = True
        base = own - own % LANE_SIZE
        if lane.has_stops:
            mode = network.modes[task.mode]
            fitted = timing.earliest_start(network.stops, mode, node.earliest + task.offset)
            if not raise_earliest(network, index, fitted - task.offset):
                return False
        start = node.earliest + task.offset
        others = task.unordered
        while others:
            other = base + lowest_bit(others)
            others &= others - 1
            rival = network.nodes[tasks[other].node]
            network.state.work += 1
            ready = free_at(network, task, start, tasks[other])
            too_late = ready > rival.latest + tasks[other].offset
            forced = too_late and _may_meet(node.presence, rival.presence)
            if forced and not put_in_order(network, other, own):
                return False
        others = task.after if node.presence == PRESENT else 0
        while others:
            later = tasks[base + lowest_bit(others)]
            others &= others - 1
            network.state.work += 1
            ready = free_at(network, task, start, later)
            if not raise_earliest(network, later.node, ready - later.offset):
                return False
        own = task.next_task
    if node.presence != PRESENT:
        return _review_choice(network, index)
    out = node.first_out
    while out != NONE:
        arc = network.arcs[out]
        if not raise_earliest(network, arc.head, _forward(network, arc, node.earliest)):
            return False
        out = arc.next_out
    return True


@inline
def _push_earlier(network: Network, index: int) -> bool:
    """Follow up a fall in a node's latest start: the mirror image of `_push_later`."""
    node, tasks = network.nodes[index], network.tasks
    own = node.first_task
    while own != NONE and node.presence != ABSENT:
        task, lane = tasks[own], network.lanes[own // LANE_SIZE]
        lane.changed = True
        base = own - own % LANE_SIZE
        if lane.has_stops:
            mode = network.modes[task.mode]
            fitted = timing.latest_start(network.stops, mode, node.latest + task.offset)
            if not lower_latest(network, index, fitted - task.offset):
                return False
        start = node.latest + task.offset
        others = task.unordered
        while others:
            other = base + lowest_bit(others)
            others &= others - 1
            rival = network.nodes[tasks[other].node]
            network.state.work += 1
            opens = rival.earliest + tasks[other].offset
            too_early = start < free_at(network, tasks[other], opens, task)
            forced = too_early and _may_meet(node.presence, rival.presence)
            if forced and not put_in_order(network, own, other):
                return False
        others = task.before if node.presence == PRESENT else 0
        while others:
            earlier = tasks[base + lowest_bit(others)]
            others &= others - 1
            network.state.work += 1
            latest = start_by(network, earlier, task, start) - earlier.offset
            if not lower_latest(network, earlier.node, latest):
                return False
        own = task.next_task
    if node.presence != PRESENT:
        return _review_choice(network, index)
    into = node.first_in
    while into != NONE:
        arc = network.arcs[into]
        if not lower_latest(network, arc.tail, _backward(network, arc, node.latest)):
            return False
        into = arc.next_in
    return True


@inline
def _forward(network: Network, arc: Record, tail: int) -> int:
    if arc.mode == NONE:
        return int(tail + arc.lag)
    stops, mode, start = network.stops, network.modes[arc.mode], tail + arc.lead
    if arc.next_mode == NONE:
        return int(timing.end_of(stops, mode, start) + arc.lag)
    following, hold = network.modes[arc.next_mode], timing.ON_MACHINE
    return int(timing.next_start(stops, network.pairs, mode, hold, start, following) + arc.lag)


@inline
def _backward(network: Network, arc: Record, head: int) -> int:
    moment = head - arc.lag
    if arc.mode == NONE:
        return int(moment)
    stops, mode = network.stops, network.modes[arc.mode]
    if arc.next_mode == NONE:
        return int(timing.start_to_end_by(stops, mode, moment) - arc.lead)
    following, hold = network.modes[arc.next_mode], timing.ON_MACHINE
    latest = timing.previous_start(stops, network.pairs, mode, hold, following, moment)
    return int(latest - arc.lead)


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
            pauses = network.details[option].pauses
            last_end = max(last_end, NEVER if pauses else node.latest + duration)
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
