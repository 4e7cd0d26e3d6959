"""A schedule held as the order of work on each machine, with the times that those orders allow."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.jit import NEVER, NONE, Record, Records, inline, kernel, record, subkernel
from hgsa_solver.model.calendar import next_fit, previous_fit
from hgsa_solver.model.shop import Plan, Shop, machine_count

SLOT = record(
    start="i8",
    offset="i8",  # from the start of its block's first operation
    duration="i8",
    block="u4",
    mode="i4",
    machine="i4",  # NONE for a milestone
    rank="i4",  # its place in `Orders.by_start`
    previous="i4",  # its neighbours on the machine
    next="i4",
)
_TIMES = record(latest="i8", bound="i8", state="i8")
_UNSEEN, _QUEUED, _SETTLED = range(3)

# Delays that go round a cycle never settle, so each operation is allowed only so many visits.
_VISITS = 64
_SPARE_VISITS = 20_000  # for a small shop whose blocks must pass many stops


class Orders(NamedTuple):
    slots: Records  # of each operation
    times: Records  # of each block
    by_start: Ints  # the operations; those of one machine are in that machine's order
    queue: Ints
    last_on_machine: Ints


def new_orders(shop: Shop, plan: Plan) -> Orders:
    return Orders(
        np.zeros(len(shop.operations), SLOT),
        np.zeros(len(shop.blocks), _TIMES),
        np.argsort(plan.start, kind="stable"),
        np.empty(len(shop.blocks) + 1, np.int64),
        np.empty(machine_count(shop), np.int64),
    )


def left_justified(shop: Shop, plan: Plan) -> Plan | None:
    """The plan's machine orders with every block as early as it can be, if that can be found."""
    justified = plan.copy()
    return justified if _justify(shop, new_orders(shop, plan), justified) else None


@kernel
def _justify(shop: Shop, orders: Orders, plan: Plan) -> bool:
    load(shop, orders, plan)
    if start_early(shop, orders) == NEVER:
        return False
    save(orders, plan)
    return True


@inline
def assign(shop: Shop, slot: Record, mode: int) -> None:
    slot.mode, slot.duration = mode, shop.modes[mode].duration
    slot.machine = shop.modes[mode].machine if slot.duration > 0 else NONE


@subkernel
def load(shop: Shop, orders: Orders, plan: Plan) -> None:
    for operation in range(len(orders.slots)):
        slot = orders.slots[operation]
        slot.block, slot.start = shop.operations[operation].block, plan.start[operation]
        slot.offset = slot.start - plan.start[shop.blocks[slot.block].first]
        assign(shop, slot, plan.mode[operation])
    sort_by_start(orders, 0, len(orders.slots))
    link(orders)


@inline
def save(orders: Orders, plan: Plan) -> None:
    for operation in range(len(orders.slots)):
        plan.start[operation] = orders.slots[operation].start
        plan.mode[operation] = orders.slots[operation].mode


@subkernel
def sort_by_start(orders: Orders, low: int, high: int) -> None:
    """An insertion sort, because a move leaves the order nearly as it was."""
    slots, by_start = orders.slots, orders.by_start
    for rank in range(low, high):
        operation, hole = by_start[rank], rank
        start = slots[operation].start
        while hole > low and slots[by_start[hole - 1]].start > start:
            by_start[hole] = by_start[hole - 1]
            slots[by_start[hole]].rank = hole
            hole -= 1
        by_start[hole] = operation
        slots[operation].rank = hole


@subkernel
def link(orders: Orders) -> None:
    """Read each machine's order from `by_start`."""
    for machine in range(len(orders.last_on_machine)):
        orders.last_on_machine[machine] = NONE
    for operation in orders.by_start:
        slot = orders.slots[operation]
        slot.previous = slot.next = NONE
        if slot.machine != NONE:
            slot.previous = orders.last_on_machine[slot.machine]
            if slot.previous != NONE:
                orders.slots[slot.previous].next = operation
            orders.last_on_machine[slot.machine] = operation


@subkernel
def start_early(shop: Shop, orders: Orders) -> int:
    """Start every block as early as the orders allow. Return the makespan, or NEVER."""
    slots, times = orders.slots, orders.times
    for block in range(len(times)):
        times[block].bound, times[block].state = -NEVER, _UNSEEN
    for operation in range(len(slots)):
        own = times[slots[operation].block]
        own.bound = max(own.bound, shop.operations[operation].release - slots[operation].offset)
    if not _settle(shop, orders, False):
        return NEVER
    makespan = 0
    for operation in range(len(slots)):
        slot = slots[operation]
        slot.start = times[slot.block].bound + slot.offset
        makespan = max(makespan, slot.start + slot.duration)
    return makespan


@subkernel
def find_latest(shop: Shop, orders: Orders, makespan: int) -> None:
    """Note how late each block can start within the makespan."""
    slots, times = orders.slots, orders.times
    for block in range(len(times)):
        times[block].bound, times[block].state = -NEVER, _UNSEEN
    for operation in range(len(slots)):
        own = times[slots[operation].block]
        own.bound = max(own.bound, -makespan - _lead(slots[operation], True))
    settled = _settle(shop, orders, True)
    for block in range(len(times)):
        as_it_is = slots[shop.blocks[block].first].start
        times[block].latest = -times[block].bound if settled else as_it_is


@inline
def _lead(slot: Record, backward: bool) -> int:
    """The operation's offset, where backward time runs from the makespan down."""
    return int(-slot.offset - slot.duration if backward else slot.offset)


@inline
def _settle(shop: Shop, orders: Orders, backward: bool) -> bool:
    """Raise each block's `bound` until every arc holds.

    Blocks are visited in order of time. Two 0-wait blocks can each precede the other on some
    machine, so a block that is delayed after its visit is queued for another.
    """
    slots, times, queue = orders.slots, orders.times, orders.queue
    visits_left = _VISITS * len(slots) + (_SPARE_VISITS if len(shop.calendar.stops) else 0)
    for step in range(len(slots)):
        block = slots[orders.by_start[len(slots) - 1 - step if backward else step]].block
        if times[block].state != _UNSEEN:
            continue
        front = back = 0
        while True:
            first, end = shop.blocks[block].first, shop.blocks[block].end
            visits_left -= end - first
            if len(shop.calendar.stops):
                visits_left = _avoid_downtime(shop, orders, block, backward, visits_left)
            if visits_left < 0:
                return False
            times[block].state = _SETTLED
            for operation in range(first, end):
                slot, own = slots[operation], shop.operations[operation]
                finish = times[block].bound + _lead(slot, backward) + slot.duration
                neighbour = slot.previous if backward else slot.next
                if neighbour != NONE:
                    back = _delay(orders, slots[neighbour], finish, back, backward)
                low = own.first_predecessor if backward else own.first_successor
                for arc in range(low, own.end_predecessor if backward else own.end_successor):
                    back = _delay(orders, slots[shop.arcs[arc].operation], finish, back, backward)
            if front == back:
                break
            block = queue[front]
            front = front + 1 if front + 1 < len(queue) else 0
    return True


@inline
def _delay(orders: Orders, slot: Record, moment: int, back: int, backward: bool) -> int:
    """Keep an operation from starting before `moment`. Return the queue's new end."""
    own, needed = orders.times[slot.block], moment - _lead(slot, backward)
    if own.state == _SETTLED and needed > own.bound:
        own.state = _QUEUED
        orders.queue[back] = slot.block
        back = back + 1 if back + 1 < len(orders.queue) else 0
    own.bound = max(own.bound, needed)
    return back


@inline
def _avoid_downtime(shop: Shop, orders: Orders, block: int, backward: bool, visits: int) -> int:
    """Move the block's `bound` on until all of it fits. Return the visits that are left."""
    first, end = shop.blocks[block].first, shop.blocks[block].end
    start = -orders.times[block].bound if backward else orders.times[block].bound
    operation, fitting = first, 0
    while fitting < end - first and visits >= 0:
        visits -= 1
        slot = orders.slots[operation]
        wanted = start + slot.offset
        if backward:
            fitted = previous_fit(shop.calendar, slot.machine, wanted, slot.duration)
        else:
            fitted = next_fit(shop.calendar, slot.machine, wanted, slot.duration)
        fitting = fitting + 1 if fitted == wanted else 1
        start += fitted - wanted
        operation = operation + 1 if operation + 1 < end else first
    orders.times[block].bound = -start if backward else start
    return visits
