"""The shape of a block, which depends on the modes of its operations."""

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import NEVER, Records, inline, kernel, subkernel
from hgsa_solver.model.shop import Shop, machine_count


@inline
def shape_block(shop: Shop, block: int, mode: Ints, offset: Ints) -> None:
    """Set each operation's `offset` from the start of the block's first, which may be negative."""
    first = shop.blocks[block].first
    offset[first] = 0
    for operation in range(first + 1, shop.blocks[block].end):
        anchor = shop.operations[operation].anchor
        if shop.operations[operation].follows:
            offset[operation] = offset[anchor] + shop.modes[mode[anchor]].duration
        else:
            offset[operation] = offset[anchor] - shop.modes[mode[operation]].duration


@subkernel
def is_workable(
    shop: Shop, block: int, mode: Ints, offset: Ints, heap: Records, busy_until: Ints
) -> bool:
    """Whether a shaped block keeps its own arcs, and never needs one machine twice at once."""
    size = 0
    for operation in range(shop.blocks[block].first, shop.blocks[block].end):
        own, chosen = shop.operations[operation], shop.modes[mode[operation]]
        for index in range(own.first_successor, own.end_successor):
            arc = shop.arcs[index]
            if shop.operations[arc.operation].block == block:
                wait = offset[arc.operation] - offset[operation] - chosen.duration
                if wait < 0 or (arc.tight and wait > 0):
                    return False
        if chosen.duration > 0:
            busy_until[chosen.machine] = -NEVER
            size = push(heap, size, offset[operation], operation)
    while size > 0:
        start, chosen = heap[0].key, shop.modes[mode[heap[0].item]]
        if start < busy_until[chosen.machine]:
            return False
        busy_until[chosen.machine] = start + chosen.duration
        size = pop(heap, size)
    return True


def workable_or(shop: Shop, mode: Ints, fallback: Ints) -> Ints:
    """The modes, but with those of `fallback` in any block that they would break."""
    mode, busy_until = mode.copy(), np.empty(machine_count(shop), np.int64)
    _fall_back(shop, mode, fallback, np.empty_like(mode), new_heap(len(mode)), busy_until)
    return mode


@kernel
def _fall_back(
    shop: Shop, mode: Ints, fallback: Ints, offset: Ints, heap: Records, busy_until: Ints
) -> None:
    for block in range(len(shop.blocks)):
        if shop.blocks[block].flexible:
            shape_block(shop, block, mode, offset)
            if not is_workable(shop, block, mode, offset, heap, busy_until):
                for operation in range(shop.blocks[block].first, shop.blocks[block].end):
                    mode[operation] = fallback[operation]
