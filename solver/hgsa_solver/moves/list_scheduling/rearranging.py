"""Rearranges a chromosome from one position on, and keeps its precedences."""

from typing import NamedTuple

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NONE, inline, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform

# Shares of the moves: of the rest, half go ahead and half go behind.
_PRODUCT_SWAPS, _BLOCK_SWAPS = 0.3, 0.2
# Chances to pass one more block, or to take one more along.
_FURTHER, _FURTHER_AMONG_MANY, _TAKES_ANOTHER = 0.5, 0.85, 0.6


class Lists(NamedTuple):
    current: Ints
    trial: Ints
    marked: Ints  # for each block; all 0 between moves
    spare: Ints


@subkernel
def move_product(shop: Shop, lists: Lists, low: int, stream: Stream) -> int:
    """Put a later product ahead of the one at `low`, or that one behind it, or swap the two.
    Return the end of what has changed."""
    trial, blocks, count = lists.trial, shop.blocks, len(lists.trial)
    own, draw = blocks[trial[low]].product, uniform(stream)
    least = min(count / len(shop.products), count - low)
    # A product goes 1 to 2 places as often as 2 to 4, and so on.
    distance = least * ((count - low) / least) ** uniform(stream)
    high = min(low + int(distance), count - 1)
    while high + 1 < count and blocks[trial[high]].product == own:
        high += 1
    other = blocks[trial[high]].product
    for position in range(high, count):
        if blocks[trial[position]].product == other:
            high = position + 1
    for later in (False, True):
        if draw < _PRODUCT_SWAPS or later == (2 * draw < 1 + _PRODUCT_SWAPS):
            for block in trial[low:high]:
                lists.marked[block] = blocks[block].product == (own if later else other)
            _partition(shop, lists, low, high, later)
    return high


@subkernel
def move_block(shop: Shop, lists: Lists, plan: Plan, low: int, stream: Stream) -> int:
    """Take the block at `low` past others that want one of its machines or resources, or bring
    one of those ahead of it, with its subtree. Return the end of what has changed."""
    trial, blocks, count = lists.trial, shop.blocks, len(lists.trial)
    own = blocks[trial[low]]
    member = own.first + below(stream, own.end - own.first)
    mode, high = shop.modes[plan.mode[member]], low
    machine, resource = mode.machine, NONE
    among_many = mode.changes_over or shop.machines[machine].capacity > 1
    need = below(stream, mode.needs + 1) if mode.needs else 0
    if need < mode.needs:
        resource = plan.crew[member, need]
        among_many = shop.resources[resource].capacity > 1
    onward = _FURTHER_AMONG_MANY if among_many else _FURTHER
    position = _next_user(shop, plan, trial, low + 1, count, machine, resource)
    while position != NONE:
        high = position
        if uniform(stream) > onward:
            break
        position = _next_user(shop, plan, trial, high + 1, count, machine, resource)
    if high == low:
        return low
    draw = uniform(stream)
    swaps, later = draw < _BLOCK_SWAPS, 2 * draw < 1 + _BLOCK_SWAPS
    first, last, in_runs = trial[low], trial[high], mode.changes_over and not swaps
    if swaps or not later:
        lists.marked[last] = 1
        # The run that it begins comes along, so that it needs no new changeovers.
        while in_runs and uniform(stream) < _TAKES_ANOTHER:
            following = _next_user(shop, plan, trial, high + 1, count, machine, NONE)
            if following != NONE:
                high, lists.marked[trial[following]] = following, 1
        _partition(shop, lists, low, high + 1, False)
    if later:
        lists.marked[first], position = 1, low
        while in_runs and position != NONE and uniform(stream) < _TAKES_ANOTHER:
            position = _next_user(shop, plan, trial, position + 1, high, machine, NONE)
            if position != NONE:
                lists.marked[trial[position]] = 1
        _partition(shop, lists, low, high + 1, True)
    return high + 1


@inline
def _next_user(
    shop: Shop, plan: Plan, trial: Ints, low: int, high: int, machine: int, resource: int
) -> int:
    """The first position whose block holds the resource or, if that is NONE, uses the machine."""
    for position in range(low, high):
        block = shop.blocks[trial[position]]
        for operation in range(block.first, block.end):
            mode = shop.modes[plan.mode[operation]]
            if resource == NONE and mode.machine == machine:
                return position
            for need in range(0 if resource == NONE else mode.needs):
                if plan.crew[operation, need] == resource:
                    return position
    return NONE


@subkernel
def _partition(shop: Shop, lists: Lists, low: int, high: int, later: bool) -> None:
    """Send the marked blocks to one end of `trial[low:high]`, with all that must go with them.

    If b is marked and d waits for it, `later` turns a b c d e into a c e b d.
    """
    trial, marked, moved = lists.trial, lists.marked, 0
    position, step = (low, 1) if later else (high - 1, -1)
    kept = position
    for _ in range(high - low):
        block = trial[position]
        position += step
        if marked[block] or _is_dragged(shop, marked, block, later):
            marked[block], lists.spare[moved] = 1, block
            moved += 1
        else:
            trial[kept] = block
            kept += step
    for index in range(moved):
        trial[kept + index * step], marked[lists.spare[index]] = lists.spare[index], 0


@inline
def _is_dragged(shop: Shop, marked: Ints, block: int, later: bool) -> bool:
    members = shop.blocks[block]
    first, last = shop.operations[members.first], shop.operations[members.end - 1]
    low, high = first.first_successor, last.end_successor  # their arcs are adjacent
    if later:
        low, high = first.first_predecessor, last.end_predecessor
    for index in range(low, high):
        if marked[shop.operations[shop.arcs[index].operation].block]:
            return True
    return False
