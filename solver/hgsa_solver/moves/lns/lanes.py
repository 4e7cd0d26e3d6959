"""Puts the operations of a region on their places' lanes, and chains those that are kept."""

from hgsa_solver.kernels.bits import bit
from hgsa_solver.kernels.jit import NONE, Record, inline, subkernel
from hgsa_solver.moves.lns.network import LANE_SIZE, Network
from hgsa_solver.moves.lns.relations import follow, precede
from hgsa_solver.moves.lns.release import Region
from hgsa_solver.sequences.sequences import booking_in
from hgsa_solver.timing.modes import FOR_SETUP, ON_MACHINE

_UNKNOWN = -2


@subkernel
def fill_lanes(region: Region, network: Network) -> None:
    slots, bookings = region.sequences.slots, region.sequences.bookings
    _bound_lanes(region, network)
    for rank in range(region.extent.low, region.extent.high):
        operation = index = region.sequences.by_start[rank]
        member = region.members[operation]
        first, limit = member.start_node, member.start_node + 1
        if member.choice != NONE:
            choice = network.choices[member.choice]
            first, limit = choice.first, choice.limit
        while index != NONE:
            booking, index = bookings[index], bookings[index].further
            for node in range(first, limit):
                _add_task(region, network, operation, booking, node)
    for index in range(network.state.lanes):
        lane = network.lanes[index]
        if lane.last_kept != lane.opener:
            last, mode = region.members[lane.last_kept], slots[lane.last_kept].mode
            hold = booking_in(bookings, lane.last_kept, lane.place).hold
            precede(region, network, last.start_node, last.start_lag, mode, hold, lane.closer)


@inline
def _bound_lanes(region: Region, network: Network) -> None:
    """Find the operations on either side of the region in each lane's place."""
    slots, bookings = region.sequences.slots, region.sequences.bookings
    extent, state = region.extent, network.state
    for index in range(state.lanes):
        lane = network.lanes[index]
        lane.opener = lane.closer = _UNKNOWN
        lane.has_stops, lane.plain = False, True
    for rank in range(extent.low, extent.high):
        index = region.sequences.by_start[rank]
        while index != NONE:
            booking, index = bookings[index], bookings[index].further
            if booking.place != NONE:
                lane = network.lanes[region.lane[booking.place]]
                lane.opener = booking.previous if lane.opener == _UNKNOWN else lane.opener
                lane.closer = booking.next
    for index in range(state.lanes):
        lane = network.lanes[index]
        if lane.opener == _UNKNOWN:  # only options use it
            lane.opener, lane.closer = region.sequences.last_in_place[lane.place], NONE
            while lane.opener != NONE and slots[lane.opener].rank >= extent.low:
                lane.closer = lane.opener
                lane.opener = booking_in(bookings, lane.closer, lane.place).previous
        lane.last_kept = lane.opener


@inline
def _add_task(region: Region, network: Network, operation: int, booking: Record, node: int) -> None:
    """The node is the operation's start or, if its machine is open, one of its options."""
    member, mode = region.members[operation], region.sequences.slots[operation].mode
    place, hold, offset = booking.place, booking.hold, member.start_lag
    if member.choice != NONE:
        mode, offset = network.details[node].mode, 0
        place = network.details[node].place if hold == ON_MACHINE else place
    if place == NONE:
        return
    lane, way = network.lanes[region.lane[place]], network.modes[mode]
    index = region.lane[place] * LANE_SIZE + lane.size
    lane.size += 1
    task = network.tasks[index]
    task.operation, task.node, task.offset, task.duration = operation, node, offset, way.duration
    task.mode, task.hold = mode, hold
    task.plain = not (way.pauses or (way.changes_over and hold == ON_MACHINE))
    if hold == FOR_SETUP:
        task.duration, task.plain = way.setup, True
    lane.has_stops |= hold == ON_MACHINE and (way.calendar != NONE or way.joint)
    lane.plain &= task.plain
    task.unordered = task.before = task.after = task.saved_at = 0
    task.next_task, network.nodes[node].first_task = network.nodes[node].first_task, index
    released = member.released_in == region.extent.move
    earlier = lane.opener if released else lane.last_kept
    follow(region, network, node, offset, mode, place, earlier)
    if released:
        lane.free |= bit(index)
        precede(region, network, node, offset, mode, hold, lane.closer)
    else:
        lane.last_kept = operation
