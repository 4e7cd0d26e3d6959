"""The first half of a move: which operations lose their place on their machine.

A move works inside a region, a run of operations that start near one another. Those that it
releases may go anywhere in the region. The others keep their order, but not their times.
"""

from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.repair.network import LANE_SIZE, MOST_OPERATIONS, Network
from hgsa_solver.decoding.orders import Orders
from hgsa_solver.instance import Ints
from hgsa_solver.kernels.jit import NONE, Record, Records, inline, record, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.model.shop import Shop, machine_count

MOMENT, PRODUCTS, MACHINES, INHERITED, EVERYTHING = range(5)  # what the released operations have in common

_EXTENT = record(low="i8", high="i8", released="i8", blocks="i8", move="i8", opens_choices="?")
_MEMBER = record(
    start_lag="i8",  # it starts this long after `start_node`
    end_lag="i8",
    start_node="i4",
    end_node="i4",
    released_in="i4",  # the number of a move
    choice="i4",
)


class Region(NamedTuple):
    extent: Record  # the region is `Orders.by_start[low:high]`
    members: Records  # of each operation
    lane: Ints  # of each machine, or NONE
    entered_in: Ints  # for each block, the last move whose network held it
    blocks: Ints  # those in the network
    inherited: Ints  # for each block, whether an INHERITED move releases it


def new_region(shop: Shop) -> Region:
    return Region(
        np.zeros(1, _EXTENT)[0],
        np.zeros(len(shop.operations), _MEMBER),
        np.full(machine_count(shop), NONE),
        np.zeros(len(shop.blocks), np.int64),
        np.empty(MOST_OPERATIONS, np.int64),
        np.zeros(len(shop.blocks), bool),
    )


@subkernel
def release(
    shop: Shop,
    orders: Orders,
    region: Region,
    network: Network,
    kind: int,
    size: int,
    stream: Stream,
    K: Records,
) -> None:
    """Choose a region and release about `size` of its operations."""
    count, extent = len(orders.slots), region.extent
    extent.move += 1
    extent.released = 0
    if kind == MOMENT:
        width = size + 2 * int(K[0] * len(region.lane) + K[1] * size)
    else:
        width = int(size * (K[2] + K[3] * uniform(stream)))
    centre = min(max(below(stream, count + size // 2) - size // 4, 0), count - 1)
    if kind == INHERITED:
        for _ in range(count):
            if region.inherited[orders.slots[orders.by_start[centre]].block]:
                break
            centre = (centre + 1) % count
    _grow_region(orders, region, network, centre, count if kind >= INHERITED else width)
    low, high = extent.low, extent.high

    if kind == INHERITED or size >= high - low:
        for operation in orders.by_start[low:high]:
            if kind != INHERITED or region.inherited[orders.slots[operation].block]:
                _release_operation(orders, region, operation)
    elif kind == MOMENT:
        for step in range(2 * (high - low)):
            rank = centre + (step + 1) // 2 * (1 if step % 2 else -1)
            if extent.released >= size:
                break
            if low <= rank < high:
                if K[4] > 0:
                    block = shop.blocks[orders.slots[orders.by_start[rank]].block]
                    for operation in range(block.first, block.end):
                        _release_operation(orders, region, np.int64(operation))
                else:
                    _release_operation(orders, region, orders.by_start[rank])
    else:
        while extent.released < size:
            sample = orders.slots[orders.by_start[low + below(stream, high - low)]]
            rank = low + below(stream, high - low) if K[5] > 0 else low
            for _ in range(high - low):
                slot = orders.slots[orders.by_start[rank]]
                if kind == PRODUCTS:
                    alike = shop.blocks[slot.block].product == shop.blocks[sample.block].product
                else:
                    alike = slot.machine == sample.machine
                if alike and (extent.released < size or K[5] == 0):
                    if K[6] > 0 or kind == PRODUCTS:
                        block = shop.blocks[slot.block]
                        for operation in range(block.first, block.end):
                            _release_operation(orders, region, np.int64(operation))
                    else:
                        _release_operation(orders, region, orders.by_start[rank])
                rank = rank + 1 if rank + 1 < high else low


@inline
def _release_operation(orders: Orders, region: Region, operation: int) -> None:
    extent, member = region.extent, region.members[operation]
    inside = extent.low <= orders.slots[operation].rank < extent.high
    if inside and member.released_in != extent.move:
        member.released_in = extent.move
        extent.released += 1


@inline
def _grow_region(orders: Orders, region: Region, network: Network, centre: int, width: int) -> None:
    """Spread out from the centre, to the width or until a lane is full."""
    for lane in range(network.state.lanes):
        region.lane[network.lanes[lane].machine] = NONE
    network.state.lanes = 0
    count, low, high = len(orders.slots), centre, centre
    while high - low < min(width, count, MOST_OPERATIONS):
        rightward = high < count and (low == 0 or high - centre <= centre - low)
        machine = orders.slots[orders.by_start[high if rightward else low - 1]].machine
        if machine != NONE and not reserve_task(region, network, np.int64(machine)):
            break
        low, high = (low, high + 1) if rightward else (low - 1, high)
    region.extent.low, region.extent.high = low, high


@inline
def reserve_task(region: Region, network: Network, machine: int) -> bool:
    """Make room for one more task on the machine's lane, if there is any."""
    if region.lane[machine] == NONE:
        if network.state.lanes == len(network.lanes):
            return False
        region.lane[machine] = network.state.lanes
        network.state.lanes += 1
        lane = network.lanes[region.lane[machine]]
        lane.machine, lane.size, lane.reserved, lane.free = machine, 0, 0, 0
    lane = network.lanes[region.lane[machine]]
    if lane.reserved == LANE_SIZE:
        return False
    lane.reserved += 1
    return True
