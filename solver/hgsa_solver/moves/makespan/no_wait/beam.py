"""A beam search that lays down whole blocks, one more at each level, in the gaps of the others.

Of the partial plans of a level it keeps those that have wasted the least machine time. A block may
start a while before the last one, since the tightest plans hold blocks back. Times are in grains.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.bits import lowest_bit
from hgsa_solver.kernels.heap import pop, push
from hgsa_solver.kernels.jit import Record, Records, inline, kernel, record
from hgsa_solver.moves.makespan.no_wait.collision_bits import CollisionBits, colliding
from hgsa_solver.moves.walk import WORK_PER_TURN
from hgsa_solver.timing.modes import earliest_start

_CANDIDATES = 48  # of the blocks that are left, so many can come next
_GAPS = 3  # that are tried for each
_RESOLUTION = 16  # of a key, in parts of a grain

PIECE = record(  # of each block
    release="i8",
    length="f8",
    credit="f8",  # by how much it may move the mean front on, and waste nothing
    code="i8",  # random, for hashing
)
USE = record(end="f8", weight="f8", offset="i8", mode="i4", machine="i4")  # of each operation
NODE = record(
    parent="i4",
    block="i4",
    start="i8",
    latest="i8",  # this and the rest are of all the blocks up to this one
    clear_at="i8",
    makespan="f8",
    credit="f8",
    code="i8",
)
CHILD = record(start="i8", parent="i4", place="i4")  # `place` is in its parent's list of the rest
STATE = record(
    width="i8",
    reach="i8",  # by which a block may start before the latest one
    settled="i8",  # after which a block's start no longer tells two plans apart
    origin="i8",  # in ticks
    last_start="i8",
    left="i8",  # blocks that the plans of this level have yet to place
    first="i8",  # this level's first node
    previous_first="i8",
    nodes="i8",
    waiting="i8",  # children of the last level that may yet become nodes of this one
    children="i8",
    recent="i8",
    work="i8",
)


class Beam(NamedTuple):
    """Where there are two rows, levels take turns."""

    state: Record
    pieces: Records
    uses: Records
    weight: Floats  # of each machine; they add up to 1
    nodes: Records
    rest: NDArray[np.int16]  # two rows of a list for each node: the blocks that it has not placed
    children: Records  # two rows
    worst_first: Records  # a heap of the children
    ranked: Ints  # the last level's, from worst to best
    seen: Ints  # a hash table
    recent: Ints  # this and the next are of the node in hand: the nodes that can be in the way
    front: Floats  # until when each machine is taken
    start: Ints  # of each block, in the end


@kernel
def advance_beam(shop: Shop, bits: CollisionBits, beam: Beam) -> bool:
    """Go on from the newest node for a few milliseconds. True when it has ended: `start` then
    holds the best plan, unless the calendars ended while some blocks were `left`."""
    state = beam.state
    state.work = 0
    while state.work < WORK_PER_TURN:
        if _is_new(beam, _look_back(bits, beam)):
            _branch(shop, bits, beam)
        else:
            state.nodes -= 1
        if state.waiting == 0 or state.nodes - state.first == state.width:
            if state.children == 0:
                return True
            _next_level(beam)
        _add_node(bits, beam)
        if state.left == 0:
            index = state.nodes - 1
            while index:
                node = beam.nodes[index]
                beam.start[node.block], index = node.start, node.parent
            return True
    return False


@inline
def _next_level(beam: Beam) -> None:
    state = beam.state
    state.previous_first, state.first, state.left = state.first, state.nodes, state.left - 1
    state.waiting, state.work = state.children, state.work + 12 * state.children
    for rank in range(state.waiting):
        beam.ranked[rank] = beam.worst_first[0].item
        state.children = pop(beam.worst_first, state.children)


@inline
def _add_node(bits: CollisionBits, beam: Beam) -> None:
    state, row = beam.state, beam.state.left & 1
    state.waiting -= 1
    child = beam.children[1 - row, beam.ranked[state.waiting]]
    parent, node = beam.nodes[child.parent], beam.nodes[state.nodes]
    theirs = beam.rest[1 - row, child.parent - state.previous_first]
    ours, piece = beam.rest[row, state.nodes - state.first], beam.pieces[theirs[child.place]]
    for place in range(state.left):
        ours[place] = theirs[place + (place >= child.place)]
    node.parent, node.block, node.start = child.parent, theirs[child.place], child.start
    node.latest = max(parent.latest, child.start)
    node.clear_at = max(parent.clear_at, child.start + bits.clear_after[node.block])
    node.makespan = max(parent.makespan, child.start + piece.length)
    node.credit, node.code = parent.credit + piece.credit, parent.code ^ piece.code
    state.nodes, state.work = state.nodes + 1, state.work + 10 + state.left // 4


@inline
def _look_back(bits: CollisionBits, beam: Beam) -> int:
    """List the newest node's recent blocks. Return a code for what the rest of its plan faces.

    A, B and C start at 0, 20 and 40, and are out of the way at 30, 45 and 80. With a `reach` of 5
    the next block starts from 35 on, so B and C are recent. With `settled` at 10 only C's start
    enters the code, so this counts as the same plan as B at 0, A at 15 and C at 40.
    """
    state, index = beam.state, beam.state.nodes - 1
    latest, code, state.recent = beam.nodes[index].latest, beam.nodes[index].code, 0
    while index and beam.nodes[index].clear_at > latest - state.reach:
        node = beam.nodes[index]
        clear_at = node.start + bits.clear_after[node.block]
        if clear_at > latest - state.reach:
            beam.recent[state.recent] = index
            state.recent += 1
        if clear_at > latest + state.settled:
            code += beam.pieces[node.block].code * (2 * (latest - node.start) + 1)
        index, state.work = node.parent, state.work + 1
    return int(code)


@inline
def _is_new(beam: Beam, code: int) -> bool:
    """A level's first node always is, so that no collision of codes can empty a level."""
    slot = (code >> 20) & (len(beam.seen) - 1)
    is_new, beam.seen[slot] = beam.seen[slot] != code, code
    return bool(is_new or beam.state.nodes == beam.state.first + 1)


@inline
def _branch(shop: Shop, bits: CollisionBits, beam: Beam) -> None:
    """Offer the newest node's children: each candidate in each of its first gaps."""
    state, index = beam.state, beam.state.nodes - 1
    node, rest = beam.nodes[index], beam.rest[state.left & 1, index - state.first]
    soonest = max(node.latest - state.reach, 0)
    waste = _find_fronts(shop, beam, soonest) - node.credit
    for place in range(min(state.left, _CANDIDATES)):
        block = rest[place]
        piece, members = beam.pieces[block], shop.blocks[block]
        uses = beam.uses[members.first : members.end]
        start, latest = max(soonest, piece.release), state.last_start
        if state.children == len(beam.ranked) and state.left > 1:
            allowed = -beam.worst_first[0].key / _RESOLUTION - waste + piece.credit
            latest = _latest_within(beam, uses, allowed)
        for _ in range(_GAPS):
            start = _next_gap(shop, bits, beam, block, start, latest)
            if start > latest:
                break
            key = waste - piece.credit
            for use in uses:
                key += use.weight * max(start + use.end - beam.front[use.machine], 0)
            if state.left == 1:
                key = max(node.makespan, start + piece.length)
            _offer(beam, int(key * _RESOLUTION), place, start)
            start = _seek(bits, beam, block, start, min(latest, node.clear_at), 0)
            if start > node.clear_at:
                break
        state.work += 4 + len(uses) // 2


@inline
def _find_fronts(shop: Shop, beam: Beam, soonest: int) -> float:
    """Return their weighted mean."""
    front, mean = beam.front, 0.0
    for machine in range(len(front)):
        front[machine] = soonest
    for index in beam.recent[: beam.state.recent]:
        node, block = beam.nodes[index], shop.blocks[beam.nodes[index].block]
        for use in beam.uses[block.first : block.end]:
            front[use.machine] = max(front[use.machine], node.start + use.end)
        beam.state.work += (block.end - block.first) // 4
    for machine in range(len(front)):
        mean += beam.weight[machine] * front[machine]
    beam.state.work += len(front) // 4
    return mean


@inline
def _latest_within(beam: Beam, uses: Records, allowed: float) -> int:
    """No later start moves the mean front on by `allowed` or less."""
    weight = 1e-9
    for use in uses:
        weight += use.weight
        allowed -= use.weight * (use.end - beam.front[use.machine])
    return int(min(max(allowed / weight, -1), beam.state.last_start))


@inline
def _next_gap(
    shop: Shop, bits: CollisionBits, beam: Beam, block: int, start: int, latest: int
) -> int:
    while True:
        start = _seek(bits, beam, block, start, latest, -1)
        if start > latest or not shop.traits.has_calendars:
            return start
        moment = fitted = beam.state.origin + start * bits.grain
        for use in beam.uses[shop.blocks[block].first : shop.blocks[block].end]:
            fitted = earliest_start(shop.stops, shop.modes[use.mode], fitted + use.offset)
            fitted -= use.offset
        beam.state.work += 2 * (shop.blocks[block].end - shop.blocks[block].first)
        if fitted == moment:
            return start
        start += -((moment - fitted) // bits.grain)


@inline
def _seek(bits: CollisionBits, beam: Beam, block: int, start: int, latest: int, flip: int) -> int:
    """The first start from here on that clashes or, if `flip` has all bits set, that does not."""
    while start <= latest:
        taken = 0
        for index in beam.recent[: beam.state.recent]:
            node = beam.nodes[index]
            taken |= colliding(bits, node.block, block, start - node.start)
        beam.state.work += 1 + beam.state.recent // 3
        if taken != flip:
            return int(start + lowest_bit(taken ^ flip))
        start += 64
    return start


@inline
def _offer(beam: Beam, key: int, place: int, start: int) -> None:
    state, heap = beam.state, beam.worst_first
    slot = state.children
    if slot == len(beam.ranked):
        if key >= -heap[0].key:
            return
        slot, state.children = heap[0].item, pop(heap, slot)
    state.children, state.work = push(heap, state.children, -key, slot), state.work + 12
    child = beam.children[state.left & 1, slot]
    child.parent, child.place, child.start = state.nodes - 1, place, start
