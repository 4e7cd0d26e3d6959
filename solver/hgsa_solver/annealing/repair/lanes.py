"""Puts the operations of a region on their machines' lanes, and chains those that are kept."""

from hgsa_solver.annealing.repair.network import LANE_SIZE, Network
from hgsa_solver.annealing.repair.relations import follow, precede
from hgsa_solver.annealing.repair.release import Region
from hgsa_solver.decoding.orders import Orders
from hgsa_solver.kernels.bits import bit
from hgsa_solver.kernels.jit import NONE, inline, subkernel
from hgsa_solver.model.shop import Shop

_UNKNOWN = -2


@subkernel
def fill_lanes(shop: Shop, orders: Orders, region: Region, network: Network) -> None:
    state, extent = network.state, region.extent
    _bound_lanes(shop, orders, region, network)
    for rank in range(extent.low, extent.high):
        _add_tasks(shop, orders, region, network, orders.by_start[rank])
    for index in range(state.lanes):
        lane = network.lanes[index]
        if lane.last_kept != lane.opener:
            last = region.members[lane.last_kept]
            precede(orders, region, network, last.end_node, last.end_lag, lane.closer)


@inline
def _bound_lanes(shop: Shop, orders: Orders, region: Region, network: Network) -> None:
    """Find the operations on either side of the region on each lane's machine."""
    slots, extent, state = orders.slots, region.extent, network.state
    for index in range(state.lanes):
        lane = network.lanes[index]
        lane.opener = lane.closer = _UNKNOWN
        lane.has_downtime = (
            shop.calendar.first[lane.machine + 1] > shop.calendar.first[lane.machine]
        )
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
                _add_task(orders, region, network, operation, lane, option, 0, mode.duration)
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
        follow(orders, region, network, node, offset, lane.opener)
        precede(orders, region, network, node, offset + duration, lane.closer)
    else:
        follow(orders, region, network, node, offset, lane.last_kept)
        lane.last_kept = operation
