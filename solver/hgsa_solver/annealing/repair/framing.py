"""Turns a region into a network.

What starts before the region holds it back with its earliest times, and what starts after it
sets deadlines with its latest times. A 0-wait block can carry a delay out of the region and back
in, which this frame does not see, so the annealer times every repaired schedule afresh.
"""

import numpy as np

from hgsa_solver.annealing.repair.network import LANE_SIZE, OPTIONAL, Network, add_arc, add_node
from hgsa_solver.decoding.orders import Orders
from hgsa_solver.annealing.repair.release import Region, reserve_task
from hgsa_solver.kernels.bits import bit
from hgsa_solver.kernels.jit import NEVER, NONE, inline, subkernel
from hgsa_solver.model.shop import Shop

_UNKNOWN = -2


@subkernel
def frame(shop: Shop, orders: Orders, region: Region, network: Network, makespan: int) -> bool:
    """Build the network of the released region, unless it is too large."""
    state, extent, blocks = network.state, region.extent, 0
    state.nodes = state.arcs = state.choices = 0
    state.saved_nodes = state.saved_tasks = state.epoch = 0
    state.complete = True
    for rank in range(extent.low, extent.high):
        block = np.int64(orders.slots[orders.by_start[rank]].block)
        if region.entered_in[block] != extent.move:
            region.entered_in[block] = extent.move
            region.blocks[blocks] = block
            blocks += 1
            if not _add_block(shop, orders, region, network, block):
                return False
    extent.blocks = blocks
    for index in range(blocks):
        members = shop.blocks[region.blocks[index]]
        for operation in range(members.first, members.end):
            _add_relations(shop, orders, region, network, np.int64(operation), makespan)
        state.work += 12 * (np.int64(members.end) - np.int64(members.first))
    _bound_lanes(shop, orders, region, network)
    for rank in range(extent.low, extent.high):
        _add_tasks(shop, orders, region, network, orders.by_start[rank])
    for index in range(state.lanes):
        lane = network.lanes[index]
        if lane.last_kept != lane.opener:
            last = region.members[lane.last_kept]
            _precede(orders, region, network, last.end_node, last.end_lag, lane.closer)
    return bool(state.arcs <= len(network.arcs))


@inline
def _add_block(shop: Shop, orders: Orders, region: Region, network: Network, block: int) -> bool:
    """One node for the block, and one more beyond each operation whose duration is open."""
    first, end = np.int64(shop.blocks[block].first), np.int64(shop.blocks[block].end)
    for operation in range(first, end):
        own, slot = shop.operations[operation], orders.slots[operation]
        member, modes = region.members[operation], np.int64(own.end_mode) - own.first_mode
        released = member.released_in == region.extent.move
        is_open = released and modes > 1 and region.extent.opens_choices
        if network.state.nodes + (2 + modes if is_open else 1) > len(network.nodes):
            return False
        if own.anchor == NONE:
            member.start_node, member.start_lag = add_node(network, block, slot.start), 0
        elif own.follows:
            anchor = region.members[own.anchor]
            member.start_node, member.start_lag = anchor.end_node, anchor.end_lag
        else:
            anchor = region.members[own.anchor]
            member.end_node, member.end_lag = anchor.start_node, anchor.start_lag
        if own.anchor == NONE or own.follows:
            member.end_node, member.end_lag = member.start_node, member.start_lag + slot.duration
            if is_open:
                member.end_node = add_node(network, block, slot.start + slot.duration)
                member.end_lag = 0
        else:
            member.start_node, member.start_lag = member.end_node, member.end_lag - slot.duration
            if is_open:
                member.start_node, member.start_lag = add_node(network, block, slot.start), 0
        member.choice = NONE
        if is_open:
            _add_choice(shop, orders, region, network, operation)
    return True


@inline
def _add_choice(
    shop: Shop, orders: Orders, region: Region, network: Network, operation: int
) -> None:
    own, slot = shop.operations[operation], orders.slots[operation]
    member, state = region.members[operation], network.state
    member.choice = state.choices
    state.choices += 1
    choice = network.choices[member.choice]
    choice.operation, choice.first = operation, state.nodes
    choice.start, choice.start_lag = member.start_node, member.start_lag
    choice.end, choice.end_lag = member.end_node, member.end_lag
    for index in range(own.first_mode, own.end_mode):
        mode, current = shop.modes[index], index == slot.mode
        needs_room = mode.duration > 0 and not current
        if needs_room and not reserve_task(region, network, np.int64(mode.machine)):
            state.complete = False
            continue
        option = add_node(network, np.int64(slot.block), slot.start)
        network.nodes[option].presence, network.nodes[option].choice = OPTIONAL, member.choice
        detail = network.details[option]
        detail.mode, detail.duration, detail.current = index, mode.duration, current
        start, end = np.int64(member.start_node), np.int64(member.end_node)
        add_arc(network, start, option, member.start_lag)
        add_arc(network, option, start, -member.start_lag)
        add_arc(network, option, end, mode.duration - member.end_lag)
        add_arc(network, end, option, member.end_lag - mode.duration)
    choice.limit = state.nodes


@inline
def _add_relations(
    shop: Shop, orders: Orders, region: Region, network: Network, operation: int, makespan: int
) -> None:
    own, member = shop.operations[operation], region.members[operation]
    start, end = network.nodes[member.start_node], network.nodes[member.end_node]
    start.earliest = max(start.earliest, own.release - member.start_lag)
    end.latest = min(end.latest, makespan - member.end_lag)
    for index in range(own.first_successor, own.end_successor):
        arc = shop.arcs[index]
        _precede(orders, region, network, member.end_node, member.end_lag, np.int32(arc.operation))
        if arc.tight:
            later = region.members[arc.operation]
            lag = later.start_lag - member.end_lag
            add_arc(network, np.int64(later.start_node), np.int64(member.end_node), lag)
    for index in range(own.first_predecessor, own.end_predecessor):
        earlier = np.int32(shop.arcs[index].operation)
        if not _in_network(orders, region, earlier):
            _follow(orders, region, network, member.start_node, member.start_lag, earlier)
    slot = orders.slots[operation]
    if not _in_region(orders, region, np.int32(operation)):  # inside it, the lanes keep the order
        if slot.next != NONE and not _in_region(orders, region, slot.next):
            _precede(orders, region, network, member.end_node, member.end_lag, slot.next)
        if slot.previous != NONE and not _in_network(orders, region, slot.previous):
            _follow(orders, region, network, member.start_node, member.start_lag, slot.previous)


@inline
def _bound_lanes(shop: Shop, orders: Orders, region: Region, network: Network) -> None:
    """Find the operations on either side of the region on each lane's machine."""
    slots, extent, state = orders.slots, region.extent, network.state
    for index in range(state.lanes):
        lane = network.lanes[index]
        lane.opener = lane.closer = _UNKNOWN
        lane.has_downtime = shop.calendar.first[lane.machine + 1] > shop.calendar.first[lane.machine]
    for rank in range(extent.low, extent.high):
        slot = slots[orders.by_start[rank]]
        if slot.machine != NONE:
            lane = network.lanes[region.lane[slot.machine]]
            lane.opener = slot.previous if lane.opener == _UNKNOWN else lane.opener
            lane.closer = slot.next
    for index in range(state.lanes):
        lane = network.lanes[index]
        if lane.opener == _UNKNOWN:  # only options use it
            lane.opener, lane.closer = orders.last_on_machine[lane.machine], NONE
            while lane.opener != NONE and slots[lane.opener].rank >= extent.low:
                lane.opener, lane.closer = slots[lane.opener].previous, lane.opener
        lane.last_kept = lane.opener


@inline
def _add_tasks(
    shop: Shop, orders: Orders, region: Region, network: Network, operation: int
) -> None:
    member, slot = region.members[operation], orders.slots[operation]
    if member.choice != NONE:
        choice = network.choices[member.choice]
        for option in range(choice.first, choice.limit):
            mode = shop.modes[network.details[option].mode]
            if mode.duration > 0:
                lane = region.lane[mode.machine]
                _add_task(orders, region, network, operation, lane, np.int32(option), 0, mode.duration)
    elif slot.machine != NONE:
        node, lag, lane = member.start_node, member.start_lag, region.lane[slot.machine]
        _add_task(orders, region, network, operation, lane, node, lag, slot.duration)


@inline
def _add_task(
    orders: Orders,
    region: Region,
    network: Network,
    operation: int,
    lane_index: int,
    node: int,
    offset: int,
    duration: int,
) -> None:
    lane = network.lanes[lane_index]
    index = lane_index * LANE_SIZE + lane.size
    lane.size += 1
    task = network.tasks[index]
    task.operation, task.node, task.offset, task.duration = operation, node, offset, duration
    task.unordered = task.before = task.after = task.saved_at = 0
    task.next_task, network.nodes[node].first_task = network.nodes[node].first_task, index
    if region.members[operation].released_in == region.extent.move:
        lane.free |= bit(index)
        _follow(orders, region, network, node, offset, lane.opener)
        _precede(orders, region, network, node, offset + duration, lane.closer)
    else:
        _follow(orders, region, network, node, offset, lane.last_kept)
        lane.last_kept = operation


@inline
def _in_region(orders: Orders, region: Region, operation: int) -> bool:
    return bool(region.extent.low <= orders.slots[operation].rank < region.extent.high)


@inline
def _in_network(orders: Orders, region: Region, operation: int) -> bool:
    return bool(region.entered_in[orders.slots[operation].block] == region.extent.move)


@inline
def _precede(
    orders: Orders, region: Region, network: Network, node: int, lag: int, later: int
) -> None:
    """Keep the moment `lag` after a node from passing an operation's start."""
    if later == NONE:
        return
    slot = orders.slots[later]
    if _in_network(orders, region, later):
        member = region.members[later]
        add_arc(network, np.int64(node), np.int64(member.start_node), lag - member.start_lag)
    elif slot.rank >= region.extent.high:
        deadline = orders.times[slot.block].latest + slot.offset
        network.nodes[node].latest = min(network.nodes[node].latest, deadline - lag)


@inline
def _follow(
    orders: Orders, region: Region, network: Network, node: int, lag: int, earlier: int
) -> None:
    """Keep the moment `lag` after a node from coming before an operation's end."""
    if earlier == NONE:
        return
    slot = orders.slots[earlier]
    if _in_network(orders, region, earlier):
        member = region.members[earlier]
        add_arc(network, np.int64(member.end_node), np.int64(node), member.end_lag - lag)
    elif slot.rank < region.extent.low:
        ready = slot.start + slot.duration
        network.nodes[node].earliest = max(network.nodes[node].earliest, ready - lag)


@subkernel
def tighten(network: Network, gain: int) -> int:
    """Ask the region to meet its deadlines `gain` sooner than it does now. Return their shift.

    Without downtime that is the makespan less `gain`. With it, time gained here can be lost
    again at a later stop, and is kept as slack until there is enough to get ahead of the stop.
    """
    slack = NEVER
    for index in range(network.state.nodes):
        if network.details[index].current:
            slack = min(slack, network.nodes[index].latest - network.details[index].was)
    for index in range(network.state.nodes):
        network.nodes[index].latest -= slack + gain
    return slack + gain
