"""The small constraint problem that one move solves.

A node is a start time with a window: that of a segment, or of a rigid part of one. An arc keeps
two nodes apart. A task is a booking, and a lane holds the tasks of one place,
few enough that a set of them is one integer. An operation whose machine is open is a choice
between optional nodes: these are pushed like any other, but push nothing until they are chosen.
A charge is a product whose completion is a node: together, the charges have a budget.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER, NONE, Record, Records, inline, new_record, record
from hgsa_solver.timing.modes import next_start, previous_start

LANE_SIZE = 64
PRESENT, OPTIONAL, ABSENT = range(3)

MOST_OPERATIONS = 2048  # in one move's region
_MOST_NODES = 8192
_MOST_LANES = 1024
QUEUE_MASK = 2 * _MOST_NODES - 1

_NODE = record(
    earliest="i8",
    latest="i8",
    presence="i4",
    saved_at="i4",  # the epoch in which it was last put on the trail
    first_task="i4",
    first_out="i4",
    first_in="i4",
    choice="i4",
    segment="i4",
    risen="?",  # it is in the queue of nodes whose earliest start rose
    fallen="?",
)
_DETAIL = record(  # what propagation seldom needs of a node
    was="i8",  # its time before the move
    duration="i8",  # this and the rest are an option's
    mode="i4",
    place="i4",
    pauses="?",
    current="?",  # the operation had this mode and place before the move
)
_ARC = record(
    lag="i8",
    tail="u4",
    head="u4",
    next_out="i4",
    next_in="i4",
    mode="i4",  # unless NONE, it starts `lead` after the tail, and the lag counts from its end
    next_mode="i4",  # or, unless this is NONE, from when the machine is ready for this one
    lead="i8",
)
_TASK = record(
    offset="i8",
    duration="i8",
    unordered="i8",  # this and the next two are sets of the lane's tasks
    before="i8",
    after="i8",
    node="u4",
    next_task="i4",  # of the same node
    saved_at="i4",
    operation="i4",
    mode="i4",
    hold="i1",  # as its booking's
    plain="?",  # it takes its lane for its duration, whenever it runs and whatever follows
)
_LANE = record(
    free="i8",  # the set of tasks that the move has released
    certain="i8",  # and the set of those that were never optional
    place="i4",
    size="i4",
    reserved="i4",
    opener="i4",  # the last operation in the place before the region
    closer="i4",  # and the first one after it
    last_kept="i4",
    has_stops="?",
    plain="?",  # all its tasks are
    changed="?",
)
_CHOICE = record(
    start_lag="i8", end_lag="i8", start="i4", end="i4", first="i4", limit="i4", operation="i4"
)
_CHARGE = record(weight="i8", charged_from="i8", node="i8")
_SAVED_NODE = record(earliest="i8", latest="i8", node="i4", presence="i4")
_SAVED_TASK = record(unordered="i8", before="i8", after="i8", task="i8")
_STATE = record(
    nodes="i8",  # how many of each there are, down to `saved_tasks`
    arcs="i8",
    lanes="i8",
    choices="i8",
    charges="i8",
    saved_nodes="i8",
    saved_tasks="i8",
    budget="i8",
    epoch="i8",  # each decision and each backtrack starts one
    rise_front="i8",
    rise_back="i8",
    fall_front="i8",
    fall_back="i8",
    work="i8",
    victim="i8",  # the node whose window emptied at the last dead end
    culprit="i8",  # and the one that pushed it
    complete="?",  # nothing was left out for lack of room
    creeping="?",  # propagation was cut short, so its dead end proves nothing
)


class Network(NamedTuple):
    state: Record
    nodes: Records
    details: Records
    arcs: Records
    tasks: Records  # lane l has those from l * LANE_SIZE on
    lanes: Records
    choices: Records
    charges: Records
    saved_nodes: Records
    saved_tasks: Records
    risen: Ints
    fallen: Ints
    modes: Records  # these three are the shop's
    stops: Records
    pairs: Records


def new_network(shop: Shop) -> Network:
    options = shop.machines["capacity"][shop.modes["machine"]].clip(1).sum()
    nodes = min(3 * len(shop.operations) + options, _MOST_NODES)
    lanes = min(shop.traits["places"], _MOST_LANES)
    units = int(shop.operations["units"].max(initial=0))
    return Network(
        new_record(_STATE),
        np.empty(nodes, _NODE),
        np.empty(nodes, _DETAIL),
        np.empty(min(len(shop.arcs), 1 << 17) + (8 + 2 * units) * nodes, _ARC),
        np.empty(lanes * LANE_SIZE, _TASK),
        np.empty(lanes, _LANE),
        np.empty(nodes, _CHOICE),
        np.empty(nodes, _CHARGE),
        np.empty(64 * nodes, _SAVED_NODE),
        np.empty(64 * nodes + shop.traits["has_needs"] * lanes * LANE_SIZE, _SAVED_TASK),
        np.empty(QUEUE_MASK + 1, np.int64),
        np.empty(QUEUE_MASK + 1, np.int64),
        shop.modes,
        shop.stops,
        shop.pairs,
    )


@inline
def add_node(network: Network, segment: int, was: int) -> int:
    index: int = network.state.nodes
    network.state.nodes += 1
    node = network.nodes[index]
    node.earliest, node.latest, node.presence, node.segment = -NEVER, NEVER, PRESENT, segment
    node.first_task = node.first_out = node.first_in = node.choice = NONE
    node.saved_at, node.risen, node.fallen = 0, False, False
    network.details[index].was, network.details[index].current = was, True
    return index


@inline
def add_arc(network: Network, tail: int, head: int, lag: int) -> None:
    """Make `head` start at least `lag` after `tail`."""
    add_timed_arc(network, tail, 0, NONE, NONE, head, lag)


@inline
def add_timed_arc(
    network: Network, tail: int, lead: int, mode: int, next_mode: int, head: int, lag: int
) -> None:
    """Past the room for arcs, only count it."""
    if tail == head:  # inside a rigid part, where the schedule already keeps it
        return
    index = network.state.arcs
    network.state.arcs += 1
    if index < len(network.arcs):
        arc = network.arcs[index]
        arc.tail, arc.head, arc.lag = tail, head, lag
        arc.mode, arc.next_mode, arc.lead = mode, next_mode, lead
        arc.next_out, arc.next_in = network.nodes[tail].first_out, network.nodes[head].first_in
        network.nodes[tail].first_out = network.nodes[head].first_in = index


@inline
def free_at(network: Network, task: Record, start: int, later: Record) -> int:
    """When the lane is ready for a later task, if this one starts at `start`."""
    if task.plain:
        return int(start + task.duration)
    modes = network.modes
    return next_start(
        network.stops, network.pairs, modes[task.mode], task.hold, start, modes[later.mode]
    )


@inline
def start_by(network: Network, task: Record, later: Record, start: int) -> int:
    """When the task must start, if a later one starts at `start`."""
    if task.plain:
        return int(start - task.duration)
    modes = network.modes
    return previous_start(
        network.stops, network.pairs, modes[task.mode], task.hold, modes[later.mode], start
    )


@inline
def save_node(network: Network, index: int) -> None:
    """Call before changing a node, so that backtracking can restore it."""
    node, state = network.nodes[index], network.state
    if node.saved_at != state.epoch:
        node.saved_at = state.epoch
        saved = network.saved_nodes[state.saved_nodes]
        saved.node, saved.presence = index, node.presence
        saved.earliest, saved.latest = node.earliest, node.latest
        state.saved_nodes += 1


@inline
def save_task(network: Network, index: int) -> None:
    task, state = network.tasks[index], network.state
    if task.saved_at != state.epoch:
        task.saved_at = state.epoch
        saved = network.saved_tasks[state.saved_tasks]
        saved.task, saved.unordered = index, task.unordered
        saved.before, saved.after = task.before, task.after
        state.saved_tasks += 1


@inline
def trail_has_room(network: Network) -> bool:
    """Whether one more epoch could save every node, and every task: one for each operation of
    the region, and one for each option. Those of needs have room of their own."""
    state = network.state
    room = len(network.saved_nodes) - max(state.saved_nodes, state.saved_tasks)
    return bool(room > len(network.nodes) + min(len(network.nodes), MOST_OPERATIONS))


@inline
def restore(network: Network, saved_nodes: int, saved_tasks: int) -> None:
    """Undo every change made since the trail had these lengths."""
    state = network.state
    for entry in range(state.saved_nodes - 1, saved_nodes - 1, -1):
        saved = network.saved_nodes[entry]
        node = network.nodes[saved.node]
        node.earliest, node.latest, node.presence = saved.earliest, saved.latest, saved.presence
    for entry in range(state.saved_tasks - 1, saved_tasks - 1, -1):
        old = network.saved_tasks[entry]
        task = network.tasks[old.task]
        task.unordered, task.before, task.after = old.unordered, old.before, old.after
    state.saved_nodes, state.saved_tasks = saved_nodes, saved_tasks
