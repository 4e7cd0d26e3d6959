"""What must run before what: an arc inside the network, and a fixed time at its edge."""

from hgsa_solver.annealing.repair.network import Network, add_arc
from hgsa_solver.annealing.repair.release import Region
from hgsa_solver.decoding.orders import Orders
from hgsa_solver.kernels.jit import NONE, inline
from hgsa_solver.model.shop import Shop


@inline
def add_relations(
    shop: Shop, orders: Orders, region: Region, network: Network, operation: int, makespan: int
) -> None:
    own, member = shop.operations[operation], region.members[operation]
    start, end = network.nodes[member.start_node], network.nodes[member.end_node]
    start.earliest = max(start.earliest, own.release - member.start_lag)
    end.latest = min(end.latest, makespan - member.end_lag)
    for index in range(own.first_successor, own.end_successor):
        arc = shop.arcs[index]
        precede(orders, region, network, member.end_node, member.end_lag, arc.operation)
        if arc.tight:
            later = region.members[arc.operation]
            lag = later.start_lag - member.end_lag
            add_arc(network, later.start_node, member.end_node, lag)
    for index in range(own.first_predecessor, own.end_predecessor):
        earlier = shop.arcs[index].operation
        if not _in_network(orders, region, earlier):
            follow(orders, region, network, member.start_node, member.start_lag, earlier)
    slot = orders.slots[operation]
    if not _in_region(orders, region, operation):  # inside it, the lanes keep the order
        if slot.next != NONE and not _in_region(orders, region, slot.next):
            precede(orders, region, network, member.end_node, member.end_lag, slot.next)
        if slot.previous != NONE and not _in_network(orders, region, slot.previous):
            follow(orders, region, network, member.start_node, member.start_lag, slot.previous)


@inline
def _in_region(orders: Orders, region: Region, operation: int) -> bool:
    return bool(region.extent.low <= orders.slots[operation].rank < region.extent.high)


@inline
def _in_network(orders: Orders, region: Region, operation: int) -> bool:
    return bool(region.entered_in[orders.slots[operation].block] == region.extent.move)


@inline
def precede(
    orders: Orders, region: Region, network: Network, node: int, lag: int, later: int
) -> None:
    """Keep the moment `lag` after a node from passing an operation's start."""
    if later == NONE:
        return
    slot = orders.slots[later]
    if _in_network(orders, region, later):
        member = region.members[later]
        add_arc(network, node, member.start_node, lag - member.start_lag)
    elif slot.rank >= region.extent.high:
        deadline = orders.times[slot.block].latest + slot.offset
        network.nodes[node].latest = min(network.nodes[node].latest, deadline - lag)


@inline
def follow(
    orders: Orders, region: Region, network: Network, node: int, lag: int, earlier: int
) -> None:
    """Keep the moment `lag` after a node from coming before an operation's end."""
    if earlier == NONE:
        return
    slot = orders.slots[earlier]
    if _in_network(orders, region, earlier):
        member = region.members[earlier]
        add_arc(network, member.end_node, node, member.end_lag - lag)
    elif slot.rank < region.extent.low:
        ready = slot.start + slot.duration
        network.nodes[node].earliest = max(network.nodes[node].earliest, ready - lag)
