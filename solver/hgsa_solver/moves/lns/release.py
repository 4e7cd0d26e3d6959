"""The first half of a move: which operations lose their place on their machine.

A move works inside a region, a run of operations that start near one another. Those that it
releases may go anywhere in the region. The others keep their order, but not their times.
"""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NONE, Record, Records, inline, new_record, record, subkernel
from hgsa_solver.kernels.randomness import below, uniform
from hgsa_solver.moves.lns.network import LANE_SIZE, MOST_OPERATIONS, Network
from hgsa_solver.moves.walk import Position, draw_rank
from hgsa_solver.sequences.sequences import Sequences, new_sequences

# What the released operations have in common.
MOMENT, PRODUCTS, MACHINES, INHERITED, EVERYTHING = range(5)

# Shares of the moves that work on the two ends, where a busy machine is hardest to keep fed.
_AT_THE_END, _AT_THE_START = 0.3, 0.05
_MARGIN = 6  # kept operations for each machine around a moment, so that the frame hides little

_EXTENT = record(
    low="i8", high="i8", released="i8", segments="i8", move="i8", opens_choices="?", every_place="?"
)
_MEMBER = record(
    start_lag="i8",  # it starts this long after `start_node`
    end_lag="i8",
    start_node="i4",
    end_node="i4",
    released_in="i4",  # the number of a move
    choice="i4",
    pauses="?",  # and then it ends later than `end_node` and `end_lag` say
)
_PRODUCT = record(seen_in="i8", last_operations="i8", charged_in="i8", node="i8")


class Region(NamedTuple):
    extent: Record  # the region is `sequences.by_start[low:high]`
    sequences: Sequences
    completion: Ints  # of each product, before the move
    members: Records  # of each operation
    lane: Ints  # of each place, or NONE
    entered_in: Ints  # for each segment, the last move whose network held it
    segments: Ints  # those in the network
    products: Records
    end_by: Ints  # for each product, under a sum
    inherited: Ints  # for each block, whether an INHERITED move releases it


def new_region(shop: Shop, plan: Plan, completion: Ints) -> Region:
    return Region(
        new_record(_EXTENT),
        new_sequences(shop, plan),
        completion,
        np.zeros(len(shop.operations), _MEMBER),
        np.full(shop.traits["places"], NONE),
        np.zeros(len(shop.segments), np.int64),
        np.empty(MOST_OPERATIONS, np.int64),
        np.zeros(len(shop.products), _PRODUCT),
        np.zeros(len(shop.products), np.int64),
        np.zeros(len(shop.blocks), bool),
    )


@subkernel
def release(
    shop: Shop, region: Region, network: Network, kind: int, size: int, position: Position
) -> None:
    """Choose a region and release about `size` of its operations, in whole blocks."""
    extent, by_start, stream = region.extent, region.sequences.by_start, position.stream
    extent.move += 1
    extent.released = 0
    centre, width = _draw_centre(shop, region, kind, position), len(by_start)
    if kind == MOMENT:
        width = size + size // 5 + _MARGIN * min(len(region.lane), 4 * len(shop.machines))
    elif kind in (PRODUCTS, MACHINES):
        width = int(size * (2 + 3 * uniform(stream)))
    _grow_region(region, network, centre, width)
    low, high = extent.low, extent.high

    if kind == INHERITED or size >= high - low:
        for operation in by_start[low:high]:
            if kind != INHERITED or region.inherited[shop.operations[operation].block]:
                _release_block(shop, region, operation)
    elif kind == MOMENT:
        distance = 0
        while extent.released < size:
            _release_block(shop, region, by_start[max(centre - distance, low)])
            _release_block(shop, region, by_start[min(centre + distance, high - 1)])
            distance += 1
    else:
        while extent.released < size:
            sample = _trait(shop, region, by_start[low + below(stream, high - low)], kind)
            for operation in by_start[low:high]:
                if _trait(shop, region, operation, kind) == sample:
                    _release_block(shop, region, operation)
            network.state.work += (high - low) // 4


@inline
def _draw_centre(shop: Shop, region: Region, kind: int, position: Position) -> int:
    by_start, draw = region.sequences.by_start, uniform(position.stream)
    count, centre = len(by_start), draw_rank(position)
    if kind == INHERITED:
        while not region.inherited[shop.operations[by_start[centre]].block]:
            centre = (centre + 1) % count
        return centre
    if not shop.traits.by_makespan:
        return centre
    return count - 1 if draw < _AT_THE_END else 0 if draw > 1 - _AT_THE_START else centre


@inline
def _trait(shop: Shop, region: Region, operation: int, kind: int) -> int:
    if kind == PRODUCTS:
        return int(shop.operations[operation].product)
    return int(shop.modes[region.sequences.slots[operation].mode].machine)


@inline
def _release_block(shop: Shop, region: Region, operation: int) -> None:
    """Release the part of the operation's block that lies in the region."""
    extent, block = region.extent, shop.blocks[shop.operations[operation].block]
    if region.members[operation].released_in == extent.move:
        return
    for member in range(block.first, block.end):
        if extent.low <= region.sequences.slots[member].rank < extent.high:
            region.members[member].released_in = extent.move
            extent.released += 1


@inline
def _grow_region(region: Region, network: Network, centre: int, width: int) -> None:
    """Spread out from the centre, to the width or until a lane is full."""
    for lane in range(network.state.lanes):
        region.lane[network.lanes[lane].place] = NONE
    network.state.lanes = 0
    sequences = region.sequences
    bookings, count, low, high = sequences.bookings, len(sequences.slots), centre, centre
    while high - low < min(width, count, MOST_OPERATIONS):
        rightward = high < count and (low == 0 or high - centre <= centre - low)
        booking, fits = sequences.by_start[high if rightward else low - 1], True
        while booking != NONE:
            place, booking = bookings[booking].place, bookings[booking].further
            fits &= place == NONE or reserve_task(region, network, place)
        if not fits:
            break
        low, high = (low, high + 1) if rightward else (low - 1, high)
    region.extent.low, region.extent.high = low, high


@inline
def reserve_task(region: Region, network: Network, place: int) -> bool:
    """Make room for one more task on the place's lane, if there is any."""
    if region.lane[place] == NONE:
        if network.state.lanes == len(network.lanes):
            return False
        region.lane[place] = network.state.lanes
        network.state.lanes += 1
        lane = network.lanes[region.lane[place]]
        lane.place, lane.size, lane.reserved, lane.free = place, 0, 0, 0
    lane = network.lanes[region.lane[place]]
    if lane.reserved == LANE_SIZE:
        return False
    lane.reserved += 1
    return True
