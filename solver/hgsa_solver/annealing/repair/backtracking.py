"""The second half of a move: a short backtracking search for orders that meet the deadlines."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.repair.edge_finding import find_edges, new_spans
from hgsa_solver.annealing.repair.network import (
    ABSENT,
    LANE_SIZE,
    OPTIONAL,
    PRESENT,
    Network,
    restore,
    trail_has_room,
)
from hgsa_solver.annealing.repair.propagation import propagate
from hgsa_solver.annealing.repair.windows import choose, note_fallen, note_risen, put_in_order, rule_out
from hgsa_solver.instance import Ints
from hgsa_solver.kernels.bits import bit, lowest_bit
from hgsa_solver.kernels.jit import NONE, Record, Records, inline, record, subkernel
from hgsa_solver.kernels.randomness import Stream, uniform
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Calendar, Plan, Shop

FOUND, IMPOSSIBLE, GAVE_UP, PAUSED = range(4)

_MOST_DECISIONS = 8192
_EDGE_ROUNDS = 2

# Either "task `first` before task `second`", or, with `second` NONE, "option `first` is chosen".
_DECISION = record(first="i8", second="i8", saved_nodes="i8", saved_tasks="i8")


_POLICY = record(
    loyalty="f8",  # how often a conflict is settled as in the guide, rather than by slack
    failures="i8",  # dead ends left before giving up
    depth="i8",
    finds_edges="?",
)


class Search(NamedTuple):
    policy: Record
    decisions: Records
    spans: Records
    blame: Floats  # for each block, how often it has lately been part of a dead end
    cost: Floats  # of each mode


def new_search(shop: Shop, price: Floats) -> Search:
    decisions, cost = np.empty(_MOST_DECISIONS, _DECISION), price[shop.modes["machine"]] * shop.modes["duration"]
    return Search(np.zeros(1, _POLICY)[0], decisions, new_spans(), np.ones(len(shop.blocks)), cost)


@subkernel
def begin(network: Network, calendar: Calendar, search: Search, K: Records) -> int:
    """Make a framed network ready to `resume`, and return PAUSED, unless it fails at once."""
    search.policy.depth = 0
    if not _open_windows(network, calendar):
        return GAVE_UP if network.state.creeping else IMPOSSIBLE
    _find_rivals(network, K)
    return PAUSED


@subkernel
def resume(
    network: Network,
    calendar: Calendar,
    search: Search,
    guide: Plan,
    work_limit: int,
    stream: Stream,
    K: Records,
) -> int:
    """Search until no two tasks overlap at their earliest starts."""
    state, policy, alive = network.state, search.policy, True
    while True:
        alive = alive and _narrow(network, calendar, search)
        if state.creeping or policy.depth == _MOST_DECISIONS:
            return GAVE_UP
        if alive:
            if state.work > work_limit:
                return PAUSED
            decision = search.decisions[policy.depth]
            if not _find_conflict(network, search.blame, decision, K):
                return FOUND
            _take_side(network, decision, guide, search.cost, uniform(stream) < policy.loyalty, stream, K)
            decision.saved_nodes, decision.saved_tasks = state.saved_nodes, state.saved_tasks
            policy.depth += 1
        else:
            if policy.depth == 0:
                return IMPOSSIBLE
            search.blame[network.nodes[state.culprit].block] += 1
            search.blame[network.nodes[state.victim].block] += 1
            policy.failures -= 1
            if policy.failures < 0:
                return GAVE_UP
            policy.depth -= 1
            decision = search.decisions[policy.depth]
            _forget_queues(network)
            restore(network, decision.saved_nodes, decision.saved_tasks)
        if not trail_has_room(network):
            return GAVE_UP
        state.epoch += 1
        alive = _apply(network, decision, not alive)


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
    state.creeping = False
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
def _narrow(network: Network, calendar: Calendar, search: Search) -> bool:
    state = network.state
    for _ in range(_EDGE_ROUNDS if search.policy.finds_edges else 0):
        if not propagate(network, calendar):
            return False
        for index in range(state.lanes):
            lane = network.lanes[index]
            if lane.crowded and lane.changed:
                lane.changed = False
                if not find_edges(network, index, search.spans):
                    return False
    return propagate(network, calendar)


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
                    if K[26] > 0:
                        one = rival.latest + tasks[other].offset - start - task.duration + 1
                        two = node.latest + task.offset - start - gap - tasks[other].duration + 1
                        room = np.sqrt(one * two * 1.0) if K[26] == 1 else max(one, two) if K[26] == 2 else min(one, two) if K[26] == 3 else one + two
                    if room < least * weight:
                        least, decision.first, decision.second = room / weight, own, other
    return bool(decision.first != NONE)


@inline
def _take_side(
    network: Network, decision: Record, guide: Plan, cost: Floats, loyal: bool, stream: Stream, K: Records
) -> None:
    nodes = network.nodes
    if decision.second == NONE:
        choice, best = network.choices[nodes[decision.first].choice], -np.inf
        for option in range(choice.first, choice.limit):
            node, detail = nodes[option], network.details[option]
            merit = (K[31] * (node.latest - node.earliest) - K[10] * detail.duration - K[29] * cost[detail.mode]) + K[11] * detail.duration * uniform(stream)
            if detail.mode == guide.mode[choice.operation] and (loyal or uniform(stream) < K[12]):
                merit = np.inf
            if node.presence == OPTIONAL and merit > best:
                best, decision.first = merit, option
        return
    one, other = network.tasks[decision.first], network.tasks[decision.second]
    if loyal:
        swap = guide.start[other.operation] < guide.start[one.operation]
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
