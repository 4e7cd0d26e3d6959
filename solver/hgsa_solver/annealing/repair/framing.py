"""Turns a region into a network.

What starts before the region holds it back with its earliest times, and what starts after it
sets deadlines with its latest times. A 0-wait block can carry a delay out of the region and back
in, which this frame does not see, so the annealer times every repaired schedule afresh.
"""

from hgsa_solver.annealing.repair.lanes import fill_lanes
from hgsa_solver.annealing.repair.network import OPTIONAL, Network, add_arc, add_node
from hgsa_solver.annealing.repair.relations import add_relations
from hgsa_solver.annealing.repair.release import Region, reserve_task
from hgsa_solver.decoding.orders import Orders
from hgsa_solver.kernels.jit import NONE, inline, subkernel
from hgsa_solver.model.shop import Shop


@subkernel
def frame(shop: Shop, orders: Orders, region: Region, network: Network, makespan: int) -> bool:
    """Build the network of the released region, unless it is too large."""
    state, extent, blocks = network.state, region.extent, 0
    state.nodes = state.arcs = state.choices = 0
    state.saved_nodes = state.saved_tasks = state.epoch = 0
    state.complete, extent.blocks = True, 0
    for rank in range(extent.low, extent.high):
        block = orders.slots[orders.by_start[rank]].block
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
            add_relations(shop, orders, region, network, operation, makespan)
        state.work += 12 * (members.end - members.first)
    fill_lanes(shop, orders, region, network)
    return bool(state.arcs <= len(network.arcs))


@inline
def _add_block(shop: Shop, orders: Orders, region: Region, network: Network, block: int) -> bool:
    """One node for the block, and one more beyond each operation whose duration is open."""
    first, end = shop.blocks[block].first, shop.blocks[block].end
    for operation in range(first, end):
        own, slot = shop.operations[operation], orders.slots[operation]
        member, modes = region.members[operation], own.end_mode - own.first_mode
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
        if needs_room and not reserve_task(region, network, mode.machine):
            state.complete = False
            continue
        option = add_node(network, slot.block, slot.start)
        network.nodes[option].presence, network.nodes[option].choice = OPTIONAL, member.choice
        detail = network.details[option]
        detail.mode, detail.duration, detail.current = index, mode.duration, current
        start, end = member.start_node, member.end_node
        add_arc(network, start, option, member.start_lag)
        add_arc(network, option, start, -member.start_lag)
        add_arc(network, option, end, mode.duration - member.end_lag)
        add_arc(network, end, option, member.end_lag - mode.duration)
    choice.limit = state.nodes
