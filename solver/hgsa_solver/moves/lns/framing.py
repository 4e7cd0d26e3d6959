"""Turns a region into a network.

What starts before the region holds it back with its earliest times, and what starts after it
sets deadlines with its latest times. A block can carry a delay out of the region and back in,
which this frame does not see, so the annealer times every repaired schedule afresh.
"""

from hgsa_solver.arrays.crews import staff
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NONE, inline, subkernel
from hgsa_solver.moves.lns.lanes import fill_lanes
from hgsa_solver.moves.lns.network import OPTIONAL, Network, add_arc, add_node, add_timed_arc
from hgsa_solver.moves.lns.relations import add_relations
from hgsa_solver.moves.lns.release import Region, reserve_task

_PLACES_TO_TRY = 3  # of a machine: more are only more ways to do the same


@subkernel
def frame(shop: Shop, region: Region, network: Network, makespan: int) -> bool:
    """Build the network of the released region, unless it is too large."""
    state, extent, sequences = network.state, region.extent, region.sequences
    state.nodes = state.arcs = state.choices = 0
    state.saved_nodes = state.saved_tasks = state.epoch = 0
    state.complete, extent.segments = True, 0
    for rank in range(extent.low, extent.high):
        block = shop.blocks[shop.operations[sequences.by_start[rank]].block]
        first, last = sequences.slots[block.first].segment, sequences.slots[block.end - 1].segment
        if region.entered_in[first] == extent.move:
            continue
        for segment in range(first, last + 1):
            if extent.segments == len(region.segments):
                return False
            region.entered_in[segment] = extent.move
            region.segments[extent.segments] = segment
            extent.segments += 1
            if not _add_segment(shop, region, network, segment):
                return False
    if state.nodes + state.charges > len(network.nodes):
        return False
    for index in range(state.charges):
        charge = network.charges[index]
        product = charge.node  # until it has one
        charge.node = add_node(network, region.segments[0], region.completion[product])
        region.products[product].node = charge.node
        node = network.nodes[charge.node]
        node.earliest, node.latest = shop.products[product].fixed_end, makespan
    for index in range(extent.segments):
        members = shop.segments[region.segments[index]]
        for operation in range(members.first, members.end):
            add_relations(shop, region, network, operation, makespan)
        state.work += 12 * (members.end - members.first)
    fill_lanes(region, network)
    return bool(state.arcs <= len(network.arcs))


@inline
def _add_segment(shop: Shop, region: Region, network: Network, segment: int) -> bool:
    """One node for the segment, and one more beyond each operation whose machine is open."""
    for operation in range(shop.segments[segment].first, shop.segments[segment].end):
        own, slot = shop.operations[operation], region.sequences.slots[operation]
        member, options = region.members[operation], 1
        if member.released_in == region.extent.move and region.extent.opens_choices:
            options = 0
            for mode in range(own.first_mode, own.end_mode):
                options += _places_to_try(shop, region, mode, slot.mode)
        is_open = options > 1
        if network.state.nodes + (2 + options if is_open else 1) > len(network.nodes):
            return False
        if own.anchor == NONE:
            member.start_node, member.start_lag = add_node(network, segment, slot.start), 0
        elif own.follows:
            anchor = region.members[own.anchor]
            member.start_node, member.start_lag = anchor.end_node, anchor.end_lag
        else:
            anchor = region.members[own.anchor]
            member.end_node, member.end_lag = anchor.start_node, anchor.start_lag
        if own.anchor == NONE or own.follows:
            member.end_node, member.end_lag = member.start_node, member.start_lag + slot.duration
            if is_open:
                member.end_node, member.end_lag = add_node(network, segment, slot.end), 0
        else:
            member.start_node, member.start_lag = member.end_node, member.end_lag - slot.duration
            if is_open:
                member.start_node, member.start_lag = add_node(network, segment, slot.start), 0
        member.choice = NONE
        member.pauses = shop.traits.has_calendars and shop.modes[slot.mode].pauses and not is_open
        if is_open:
            _add_choice(shop, region, network, operation)
    return True


@inline
def _places_to_try(shop: Shop, region: Region, mode: int, current: int) -> int:
    """An operation keeps its crew, so it cannot take a mode with other needs."""
    machine = shop.machines[shop.modes[mode].machine]
    if shop.modes[mode].first_need != shop.modes[current].first_need:
        return 0
    if shop.modes[mode].duration == 0:
        return 1
    if region.extent.every_place:
        return int(machine.capacity) if machine.limited else 1
    return min(int(machine.capacity), _PLACES_TO_TRY) if machine.limited else 1


@inline
def _add_choice(shop: Shop, region: Region, network: Network, operation: int) -> None:
    own, slot = shop.operations[operation], region.sequences.slots[operation]
    member, state = region.members[operation], network.state
    member.choice, old_place = state.choices, region.sequences.bookings[operation].place
    state.choices += 1
    choice = network.choices[member.choice]
    choice.operation, choice.first = operation, state.nodes
    choice.start, choice.start_lag = member.start_node, member.start_lag
    choice.end, choice.end_lag = member.end_node, member.end_lag
    for index in range(own.first_mode, own.end_mode):
        mode, machine = shop.modes[index], shop.machines[shop.modes[index].machine]
        turn = old_place - machine.first_place if index == slot.mode else region.extent.move
        for step in range(_places_to_try(shop, region, index, slot.mode)):
            place, current = NONE, index == slot.mode and step == 0
            if mode.duration > 0:
                place = machine.first_place + (turn + step) % machine.capacity
                state.complete &= current or machine.limited or machine.capacity == 1
                if not current and not _reserve(region, network, operation, place):
                    state.complete = False
                    continue
            if mode.needs:
                staff(shop, mode, region.sequences.crew[operation])
            option = add_node(network, slot.segment, slot.start)
            network.nodes[option].presence, network.nodes[option].choice = OPTIONAL, member.choice
            detail = network.details[option]
            detail.mode, detail.place, detail.current = index, place, current
            detail.duration, detail.pauses = mode.duration, mode.pauses
            start, end = member.start_node, member.end_node
            add_arc(network, start, option, member.start_lag)
            add_arc(network, option, start, -member.start_lag)
            if mode.pauses:  # nothing ties its end, so that may as well be late
                add_timed_arc(network, option, 0, index, NONE, end, 0)
            else:
                add_arc(network, option, end, mode.duration - member.end_lag)
                add_arc(network, end, option, member.end_lag - mode.duration)
    choice.limit = state.nodes


@inline
def _reserve(region: Region, network: Network, operation: int, place: int) -> bool:
    """An option has a task in its own place, and one in each unit that the operation holds."""
    index = operation
    while place == NONE or reserve_task(region, network, place):
        index = region.sequences.bookings[index].further
        if index == NONE:
            return True
        place = region.sequences.bookings[index].place
    return False
