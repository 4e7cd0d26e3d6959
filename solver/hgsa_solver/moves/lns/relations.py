"""What must run before what: an arc inside the network, and a fixed time at its edge."""

from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline
from hgsa_solver.moves.lns.network import Network, add_arc, add_timed_arc
from hgsa_solver.moves.lns.release import Region
from hgsa_solver.sequences.sequences import booking_in, keeps_start_order, latest_for
from hgsa_solver.timing import modes as timing
from hgsa_solver.timing.arcs import is_limited, may_end, may_start, must_end


@inline
def add_relations(
    shop: Shop, region: Region, network: Network, operation: int, makespan: int
) -> None:
    slots, bookings = region.sequences.slots, region.sequences.bookings
    own, member, slot = shop.operations[operation], region.members[operation], slots[operation]
    start = network.nodes[member.start_node]
    start.earliest = max(start.earliest, own.release - member.start_lag)
    start.latest = min(start.latest, latest_for(own, slot) - member.start_lag)
    end_by = makespan if own.product != NONE else NEVER
    if own.completes:
        product = region.products[own.product]
        if product.charged_in == region.extent.move:
            _end_before(network, member, slot, product.node, 0)
        elif not shop.traits.by_makespan:
            end_by = min(end_by, region.end_by[own.product])
    _end_by(network, member, slot, end_by)
    for index in range(own.first_successor, own.end_successor):
        arc, later = shop.arcs[index], region.members[shop.arcs[index].operation]
        if _in_network(region, arc.operation):
            _end_before(network, member, slot, later.start_node, may_start(arc, -later.start_lag))
            if is_limited(arc):
                lag = may_end(arc, later.start_lag) - member.end_lag
                add_arc(network, later.start_node, member.end_node, lag)
        elif slots[arc.operation].rank >= region.extent.high:
            latest = _latest(region, slots[arc.operation])
            _end_by(network, member, slot, must_end(arc, latest))
    for index in range(own.first_predecessor, own.end_predecessor):
        arc, other = shop.arcs[index], slots[shop.arcs[index].operation]
        if not _in_network(region, arc.operation) and other.rank < region.extent.low:
            start.earliest = max(start.earliest, may_start(arc, other.end) - member.start_lag)
    node, lag = member.start_node, member.start_lag
    if not _in_region(region, operation):  # inside it, the lanes keep the order
        index = operation
        while index != NONE:
            booking, index = bookings[index], bookings[index].further
            if booking.next != NONE and not _in_region(region, booking.next):
                precede(region, network, node, lag, slot.mode, booking.hold, booking.next)
            if booking.previous != NONE and not _in_network(region, booking.previous):
                follow(region, network, node, lag, slot.mode, booking.place, booking.previous)
    if keeps_start_order(shop) and _keeps_its_place(region, operation):
        follower = slot.follower
        if follower != NONE and _keeps_its_place(region, follower):
            later = region.members[follower]
            add_arc(network, node, later.start_node, lag - later.start_lag)


@inline
def _in_region(region: Region, operation: int) -> bool:
    return bool(region.extent.low <= region.sequences.slots[operation].rank < region.extent.high)


@inline
def _in_network(region: Region, operation: int) -> bool:
    return bool(region.entered_in[region.sequences.slots[operation].segment] == region.extent.move)


@inline
def _keeps_its_place(region: Region, operation: int) -> bool:
    released = region.members[operation].released_in == region.extent.move
    return _in_network(region, operation) and not released


@inline
def _latest(region: Region, slot: Record) -> int:
    return int(region.sequences.times[slot.segment].latest + slot.offset)


@inline
def _end_by(network: Network, member: Record, slot: Record, end: int) -> None:
    node, latest = network.nodes[member.end_node], end - member.end_lag
    if member.pauses:
        latest = timing.start_to_end_by(network.stops, network.modes[slot.mode], end)
    node.latest = min(node.latest, latest)


@inline
def _end_before(network: Network, member: Record, slot: Record, node: int, lag: int) -> None:
    """Make a node start at least `lag` after an operation's end."""
    mode, lag = (slot.mode, lag) if member.pauses else (NONE, lag + member.end_lag)
    add_timed_arc(network, member.end_node, 0, mode, NONE, node, lag)


@inline
def precede(
    region: Region, network: Network, node: int, lag: int, mode: int, hold: int, later: int
) -> None:
    """Keep a mode that starts `lag` after a node ahead of an operation in its place."""
    if later == NONE:
        return
    slot, modes = region.sequences.slots[later], network.modes
    if _in_network(region, later):
        member = region.members[later]
        _sequence(network, node, lag, mode, hold, member.start_node, member.start_lag, slot.mode)
    elif slot.rank >= region.extent.high:
        start = _latest(region, slot)
        start = timing.previous_start(
            network.stops, network.pairs, modes[mode], hold, modes[slot.mode], start
        )
        network.nodes[node].latest = min(network.nodes[node].latest, start - lag)


@inline
def follow(
    region: Region, network: Network, node: int, lag: int, mode: int, place: int, earlier: int
) -> None:
    """Keep a mode that starts `lag` after a node behind an operation in its place."""
    if earlier == NONE:
        return
    slot, modes = region.sequences.slots[earlier], network.modes
    hold = booking_in(region.sequences.bookings, earlier, place).hold
    if _in_network(region, earlier):
        member = region.members[earlier]
        _sequence(network, member.start_node, member.start_lag, slot.mode, hold, node, lag, mode)
    elif slot.rank < region.extent.low:
        first = modes[slot.mode]
        ready = slot.start + first.setup if hold == timing.FOR_SETUP else slot.end
        if hold == timing.ON_MACHINE:
            ready = timing.ready_for(network.stops, network.pairs, first, ready, modes[mode])
        network.nodes[node].earliest = max(network.nodes[node].earliest, ready - lag)


@inline
def _sequence(
    network: Network,
    tail: int,
    lead: int,
    mode: int,
    hold: int,
    head: int,
    offset: int,
    next_mode: int,
) -> None:
    first, second = network.modes[mode], network.modes[next_mode]
    if hold == timing.FOR_SETUP:
        add_arc(network, tail, head, lead + first.setup - offset)
    elif hold == timing.THROUGHOUT:
        timed, lag = (mode, -offset) if first.pauses else (NONE, lead + first.duration - offset)
        add_timed_arc(network, tail, lead, timed, NONE, head, lag)
    elif timing.is_uniform(first):
        ready = timing.ready_for(network.stops, network.pairs, first, lead + first.duration, second)
        add_arc(network, tail, head, ready - offset)
    else:
        add_timed_arc(network, tail, lead, mode, next_mode, head, -offset)
