"""Anneals one schedule by release-and-repair moves."""

import math
from typing import NamedTuple

import numpy as np

from hgsa_solver.annealing.framing import frame, tighten
from hgsa_solver.annealing.network import PRESENT, Network, new_network
from hgsa_solver.annealing.orders import (
    Orders,
    assign,
    find_latest,
    link,
    load,
    new_orders,
    save,
    sort_by_start,
    start_early,
)
from hgsa_solver.annealing.release import Region, new_region, release
from hgsa_solver.annealing.repair import FOUND, GAVE_UP, IMPOSSIBLE, Repair, new_repair, solve_network
from hgsa_solver.kernels.jit import NEVER, NONE, Record, Records, inline, kernel, record, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Plan, Shop, makespan

_STATUS = record(makespan="i8", shortest="i8", bound="i8", moves="i8", temperature="f8", timed="?")


class Annealer(NamedTuple):
    status: Record
    current: Plan
    best: Plan
    sizes: Floats
    stream: Stream
    orders: Orders
    region: Region
    network: Network
    repair: Repair
    K: Floats
    S: Floats


def new_annealer(shop: Shop, plan: Plan, stream: Stream, K) -> Annealer:
    status = np.zeros(1, _STATUS)[0]
    status["makespan"] = status["shortest"] = makespan(shop, plan)
    return Annealer(status, plan.copy(), plan.copy(), np.full(6, 30.0), stream, new_orders(shop, plan),
        new_region(shop), new_network(shop), new_repair(shop), K, np.zeros((6, 8)))


@kernel
def anneal(shop: Shop, annealer: Annealer, moves: int, work: int, flexible: bool) -> None:
    status, orders, region = annealer.status, annealer.orders, annealer.region
    network, stream, K = annealer.network, annealer.stream, annealer.K
    count = len(orders.slots)
    while status.moves < moves and network.state.work < work and status.shortest > status.bound:
        if not status.timed:
            load(shop, orders, annealer.current)
            find_latest(shop, orders, status.makespan)
            status.timed = True
        status.moves += 1
        began = network.state.work
        draw = uniform(stream)
        kind = 0 if draw < K[14] else 1 if draw < K[14] + K[15] else 2
        region.extent.opens_choices = flexible and uniform(stream) < K[16]
        arm = kind + 3 * region.extent.opens_choices
        size = int(annealer.sizes[arm] + uniform(stream))
        release(shop, orders, region, network, kind, size, stream, K)
        outcome = GAVE_UP
        gain = 1 if uniform(stream) < K[17] else int(status.temperature * math.log(uniform(stream)))
        if frame(shop, orders, region, network, status.makespan):
            shift = tighten(network, gain)
            network.state.work_limit = network.state.work + 4_000_000
            loyalty = K[18] if gain > 0 else K[19]
            if uniform(stream) < K[22]:
                loyalty = 0.0
            outcome = solve_network(network, shop.calendar, annealer.repair, annealer.current.start, loyalty, int(K[20]), stream, K)
        for rank in range(region.extent.low, region.extent.high):
            block = orders.slots[orders.by_start[rank]].block
            annealer.repair.blame[block] = 1 + (annealer.repair.blame[block] - 1) * K[21]
        annealer.sizes[arm] = min(max(annealer.sizes[arm] * (1 - 0.02 * K[23] if outcome == GAVE_UP else 1.02), 2), count)
        annealer.S[arm, outcome] += 1
        if outcome == IMPOSSIBLE and gain > 0 and region.extent.released == count and network.state.complete and (region.extent.opens_choices or not flexible):
            status.bound = status.makespan
        if outcome == FOUND:
            _adopt(shop, orders, region, network)
            result = start_early(shop, orders)
            network.state.work += 6 * count
            if result <= status.makespan - min(gain, 0):
                sort_by_start(orders, np.int64(0), count)
                find_latest(shop, orders, result)
                save(orders, annealer.current)
                annealer.S[arm, 4] += result < status.makespan
                status.makespan = result
                if result <= status.shortest:
                    status.shortest = result
                    save(orders, annealer.best)
            else:
                annealer.S[arm, 3] += 1
                status.timed = False
        annealer.S[arm, 5] += network.state.work - began


@inline
def _adopt(shop: Shop, orders: Orders, region: Region, network: Network) -> None:
    """Take over the machines and the orders that the repair found."""
    for index in range(network.state.choices):
        choice = network.choices[index]
        for option in range(choice.first, choice.limit):
            if network.nodes[option].presence == PRESENT:
                assign(shop, orders.slots[choice.operation], network.details[option].mode)
    for index in range(region.extent.blocks):
        block = shop.blocks[region.blocks[index]]
        for operation in range(block.first, block.end):
            slot, member = orders.slots[operation], region.members[operation]
            slot.start = network.nodes[member.start_node].earliest + member.start_lag
            slot.offset = slot.start - orders.slots[block.first].start
    sort_by_start(orders, region.extent.low, region.extent.high)
    link(orders)
