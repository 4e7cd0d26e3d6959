"""The second half of a move: a short backtracking search for orders that meet the deadlines."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.edge_finding import find_edges, new_spans
from hgsa_solver.annealing.network import (
    ABSENT,
    LANE_SIZE,
    OPTIONAL,
    PRESENT,
    Network,
    restore,
    trail_has_room,
)
from hgsa_solver.annealing.propagation import propagate
from hgsa_solver.annealing.windows import choose, note_fallen, note_risen, put_in_order, rule_out
from hgsa_solver.instance import Ints
from hgsa_solver.kernels.bits import bit, lowest_bit
from hgsa_solver.kernels.jit import NONE, Record, Records, inline, record, subkernel
from hgsa_solver.kernels.randomness import Stream, uniform
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Calendar, Shop

FOUND, IMPOSSIBLE, GAVE_UP = range(3)

_MOST_DECISIONS = 8192

# Either "task `first` before task `second`", or, with `second` NONE, "option `first` is chosen".
_DECISION = record(first="i8", second="i8", saved_nodes="i8", saved_tasks="i8")


class Repair(NamedTuple):
    decisions: Records
    spans: Records
    blame: Floats  # for each block, how often it has lately been part of a dead end


def new_repair(shop: Shop) -> Repair:
    return Repair(np.empty(_MOST_DECISIONS, _DECISION), new_spans(), np.ones(len(shop.blocks)))


@subkernel
def solve_network(
    network: Network,
    calendar: Calendar,
    repair: Repair,
    guide: Ints,
    loyalty: float,
    failures_left: int,
    stream: Stream,
    K: Records,
) -> int:
    """Search until no two tasks overlap at their earliest starts.

    A conflict is settled as the starts in `guide` would, with probability `loyalty`, and otherwise
    in the way that leaves more slack.
    """
    state, depth = network.state, 0
    alive = _open_windows(network, calendar)
    if alive:
        _find_rivals(network, K)
    while True:
        if alive and _narrow(network, calendar, repair.spans):
            if depth == _MOST_DECISIONS or not trail_has_room(network):
                return GAVE_UP
            decision = repair.decisions[depth]
            if not _find_conflict(network, repair.blame, decision, K):
                return FOUND
            _take_side(network, decision, guide, uniform(stream) < loyalty, stream, K)
            decision.saved_nodes, decision.saved_tasks = state.saved_nodes, state.saved_tasks
            depth += 1
            state.epoch += 1
            alive = _apply(network, decision, False)
            continue
        if state.work > state.work_limit:
            return GAVE_UP
        if depth == 0:
            return IMPOSSIBLE
        repair.blame[network.nodes[state.culprit].block] += 1
        repair.blame[network.nodes[state.victim].block] += 1
        failures_left -= 1
        if failures_left < 0:
            return GAVE_UP
        depth -= 1
        _forget_queues(network)
        decision = repair.decisions[depth]
        restore(network, decision.saved_nodes, decision.saved_tasks)
        if not trail_has_room(network):
            return GAVE_UP
        state.epoch += 1
        alive = _apply(network, decision, True)


@inline
def _forget_queues(network: Network) -> None:
    state = network.state
    if state.rise_front < state.rise_back or state.fall_front < state.fall_back:
        for index in range(state.nodes):
            network.nodes[index].risen = network.nodes[index].fallen = False
        state.rise_front, state.fall_front = state.rise_back, state.fall_back


@inline
def _open_windows(network: Network, calendar: Calendar) -> bool:
    """Give every node the window that the arcs alone allow."""
    state = network.state
    state.rise_front = state.rise_back = state.fall_front = state.fall_back = 0
    for index in range(state.nodes):
        node = network.nodes[index]
        if node.earliest > node.latest:
            if node.presence == PRESENT:
                return False
            node.presence = ABSENT
        note_risen(network, index)
        note_fallen(network, state.nodes - 1 - index)
    return propagate(network, calendar)


@inline
def _find_rivals(network: Network, K: Records) -> None:
    """Leave unordered each released task and the others of its lane whose windows it meets."""
    for lane_index in range(network.state.lanes):
        lane, base = network.lanes[lane_index], lane_index * LANE_SIZE
        released = lane.free
        while released:
            own = base + lowest_bit(released)
            released &= released - 1
            task = network.tasks[own]
            node = network.nodes[task.node]
            if node.presence == ABSENT:
                continue
            opens, closes = node.earliest + task.offset, node.latest + task.offset + task.duration
            for other in range(base, base + lane.size):
                rival = network.tasks[other]
                window = network.nodes[rival.node]
                if (
                    (window.earliest + rival.offset < closes)
                    & (window.latest + rival.offset + rival.duration > opens)
                    & (rival.node != task.node)
                    & (rival.operation != task.operation)
                    & (window.presence != ABSENT)
                ):
                    task.unordered |= bit(other)
                    rival.unordered |= bit(own)
            network.state.work += lane.size
            note_risen(network, np.int64(task.node))
            note_fallen(network, np.int64(task.node))
        load, low, high = 0, 1 << 60, -(1 << 60)
        for index in range(base, base + lane.size):
            task = network.tasks[index]
            node = network.nodes[task.node]
            if task.unordered and node.presence == PRESENT:
                load += task.duration
                low = min(low, node.earliest + task.offset)
                high = max(high, node.latest + task.offset + task.duration)
        lane.crowded = load > 0 and load > K[7] * (high - low)
        lane.changed = True


@inline
def _narrow(network: Network, calendar: Calendar, spans: Records) -> bool:
    state = network.state
    while propagate(network, calendar):
        for index in range(state.lanes):
            lane = network.lanes[index]
            if lane.crowded and lane.changed:
                lane.changed = False
                if not find_edges(network, index, spans):
                    return False
        if state.rise_front == state.rise_back and state.fall_front == state.fall_back:
            return bool(state.work <= state.work_limit)
    return False


@inline
def _find_conflict(network: Network, blame: Floats, decision: Record, K: Records) -> bool:
    """Pick the open choice or the overlap with the least room for the most blame."""
    nodes, tasks = network.nodes, network.tasks
    least, decision.first = np.inf, NONE
    for index in range(network.state.choices):
        choice, room = network.choices[index], 0.0
        for option in range(choice.first, choice.limit):
            if nodes[option].presence == OPTIONAL:
                room += nodes[option].latest - nodes[option].earliest + K[8] * network.details[option].duration + 1
        room *= K[9]
        if 0 < room < least * blame[nodes[choice.start].block]:
            least = room / blame[nodes[choice.start].block]
            decision.first, decision.second = choice.first, NONE
    network.state.work += 2 * network.state.choices
    for lane in range(network.state.lanes):
        base = lane * LANE_SIZE
        released = network.lanes[lane].free
        others_allowed = -1
        while released:
            own = base + lowest_bit(released)
            released &= released - 1
            others_allowed &= ~bit(own)
            task = tasks[own]
            node = nodes[task.node]
            others = task.unordered & others_allowed if node.presence == PRESENT else 0
            start = node.earliest + task.offset
            network.state.work += 1
            while others:
                other = base + lowest_bit(others)
                others &= others - 1
                rival = nodes[tasks[other].node]
                gap = rival.earliest + tasks[other].offset - start
                network.state.work += 1
                if (-tasks[other].duration < gap) & (gap < task.duration) & (rival.presence == PRESENT):
                    room = node.latest - node.earliest + rival.latest - rival.earliest + K[8] * (task.duration + tasks[other].duration)
                    weight = blame[node.block] + blame[rival.block]
                    if room < least * weight:
                        least, decision.first, decision.second = room / weight, own, other
    return bool(decision.first != NONE)


@inline
def _take_side(
    network: Network, decision: Record, guide: Ints, loyal: bool, stream: Stream, K: Records
) -> None:
    nodes = network.nodes
    if decision.second == NONE:
        choice, best = network.choices[nodes[decision.first].choice], -np.inf
        for option in range(choice.first, choice.limit):
            node, detail = nodes[option], network.details[option]
            merit = (node.latest - node.earliest - K[10] * detail.duration) + K[11] * detail.duration * uniform(stream)
            if detail.current and (loyal or uniform(stream) < K[12]):
                merit = np.inf
            if node.presence == OPTIONAL and merit > best:
                best, decision.first = merit, option
        return
    one, other = network.tasks[decision.first], network.tasks[decision.second]
    if loyal:
        swap = guide[other.operation] < guide[one.operation]
    else:
        lead = one.offset - other.offset
        slack = nodes[other.node].latest - nodes[one.node].earliest - lead - one.duration
        swapped = nodes[one.node].latest - nodes[other.node].earliest + lead - other.duration
        swap = swapped * (1 + K[13] * uniform(stream)) > slack * (1 + K[13] * uniform(stream))
    if swap:
        decision.first, decision.second = decision.second, decision.first


@inline
def _apply(network: Network, decision: Record, opposite: bool) -> bool:
    first, second = decision.first, decision.second
    if second != NONE:
        network.state.culprit = network.tasks[first].node
        return put_in_order(network, second if opposite else first, first if opposite else second)
    if opposite:
        rule_out(network, first)
    else:
        choose(network, first)
    return True
