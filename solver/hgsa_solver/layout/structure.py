"""Sequences the operations into segments and blocks, and lists their arcs."""

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.arrays.shop import BLOCK, SEGMENT, Shop, precedences, ranges
from hgsa_solver.kernels.jit import NONE, Records, kernel
from hgsa_solver.timing.arcs import ARC


def tie_segments(block: Ints, links: Ints, free: Ints) -> tuple[Ints, Ints, Ints]:
    """Order the free operations, and give each one's anchor and which side it is on."""
    earlier, later = links.T
    ties = np.column_stack((np.append(later, earlier), np.repeat([1, 0], len(later))))
    owner = np.append(earlier, later)
    by_owner = np.argsort(owner, kind="stable")
    first_tie = np.searchsorted(owner[by_owner], np.arange(len(block) + 1))
    # A segment's first operation is one that no link leads to, so that a chain keeps its order.
    roots = free[np.lexsort((np.isin(free, later), block[free]))]
    rows = np.empty((len(free), 3), np.int64)
    _walk_links(roots, first_tie, ties[by_owner], np.zeros(len(block), np.int64), rows)
    return rows[:, 0].copy(), rows[:, 1], rows[:, 2]


@kernel
def _walk_links(roots: Ints, first_tie: Ints, ties: Ints, seen: Ints, rows: Ints) -> None:
    """Fill `rows` with (operation, anchor, follows), breadth first from each unseen root."""
    found = 0
    for root in roots:
        if seen[root]:
            continue
        seen[root] = 1
        rows[found, 0], rows[found, 1], rows[found, 2] = root, NONE, 0
        visited, found = found, found + 1
        while visited < found:
            anchor = rows[visited, 0]
            visited += 1
            for tie in range(first_tie[anchor], first_tie[anchor + 1]):
                partner = ties[tie, 0]
                if not seen[partner]:
                    seen[partner] = 1
                    rows[found, 0], rows[found, 1], rows[found, 2] = partner, anchor, ties[tie, 1]
                    found += 1


def connect(operations: Records, rows: Ints) -> Records:
    """List each row of (earlier, later, least, longest, batches) from both its ends."""
    arcs = np.zeros(2 * len(rows), ARC)
    for own, name in enumerate(("successor", "predecessor")):
        ordered = rows[np.argsort(rows[:, own], kind="stable")]
        half = arcs[own * len(rows) :][: len(rows)]
        half["operation"], half["least"], half["longest"] = ordered.T[[1 - own, 2, 3]]
        half["batches"] = ordered[:, 4]
        edges = np.searchsorted(ordered[:, own], np.arange(len(operations) + 1)) + own * len(rows)
        operations[f"first_{name}"], operations[f"end_{name}"] = edges[:-1], edges[1:]
    return arcs


def mark_completions(operations: Records, arcs: Records) -> None:
    earlier, later = precedences(operations, arcs)
    product, is_last = operations["product"], np.ones(len(operations), bool)
    is_last[earlier[product[earlier] == product[later]]] = False
    operations["completes"] = is_last & (operations["product"] != NONE)


def set_turns(operations: Records, arcs: Records) -> None:
    waiting_for = (operations["end_predecessor"] - operations["first_predecessor"]).astype(np.int64)
    order = np.empty_like(waiting_for)
    _sort_topologically(operations, arcs, waiting_for, order)
    # Milestones can start with their successors, so precedence settles ties.
    order = order[np.lexsort((operations["witness"][order], operations["block"][order]))]
    operations["in_turn"] = order
    operations["turn"][order] = np.arange(len(order))


@kernel
def _sort_topologically(operations: Records, arcs: Records, waiting_for: Ints, order: Ints) -> None:
    found = 0
    for operation in range(len(order)):
        if waiting_for[operation] == 0:
            order[found] = operation
            found += 1
    for visited in range(len(order)):
        own = operations[order[visited]]
        for arc in range(own.first_successor, own.end_successor):
            later = arcs[arc].operation
            waiting_for[later] -= 1
            if waiting_for[later] == 0:
                order[found] = later
                found += 1


def list_segments(operations: Records) -> Records:
    segments = np.zeros(operations["segment"].max(initial=-1) + 1, SEGMENT)
    sizes = np.bincount(operations["segment"])
    segments["first"], segments["end"] = np.cumsum(sizes) - sizes, np.cumsum(sizes)
    return segments


def list_blocks(operations: Records) -> Records:
    block = operations["block"]
    blocks, sizes = np.zeros(block.max(initial=-1) + 1, BLOCK), np.bincount(block)
    first, end = np.cumsum(sizes) - sizes, np.cumsum(sizes)
    blocks["first"], blocks["end"], blocks["product"] = first, end, operations["product"][first]
    blocks["flexible"][block[operations["end_mode"] - operations["first_mode"] > 1]] = True
    one_segment = operations["segment"][first] == operations["segment"][end - 1]
    blocks["rigid"] = one_segment & ~blocks["flexible"]
    return blocks


def entangle(shop: Shop, rows: Ints) -> None:
    """Mark the blocks whose members can get in each other's way."""
    is_chain = _chains(shop.blocks, shop.operations, rows)
    _on_machines(shop, is_chain)
    if len(shop.needs):
        _on_resources(shop, is_chain)


def _chains(blocks: Records, operations: Records, rows: Ints) -> Flags:
    """The blocks whose members follow one another, each with the whole lot."""
    earlier, later = rows[rows[:, 4] == 1, :2].T
    block, turn, sizes = operations["block"], operations["turn"], blocks["end"] - blocks["first"]
    steps = block[earlier][(block[earlier] == block[later]) & (turn[later] == turn[earlier] + 1)]
    is_chain: Flags = np.bincount(steps, minlength=len(blocks)) == sizes - 1
    return is_chain


def _on_machines(shop: Shop, is_chain: Flags) -> None:
    operations, modes, blocks, machines = shop.operations, shop.modes, shop.blocks, shop.machines
    block = np.repeat(operations["block"], operations["end_mode"] - operations["first_mode"])
    machine = modes["machine"]
    matters = (blocks["end"] - blocks["first"] > 1)[block] & machines["limited"][machine]
    # In a chain members never overlap, nor in a rigid block unless the machine runs several.
    apart = is_chain[block] | (blocks["rigid"][block] & (machines["at_once"][machine] == 1))
    matters &= (modes["duration"] > 0) & (modes["changes_over"] | ~apart)
    _mark_repeats(blocks, block[matters], machine[matters], len(machines))


def _on_resources(shop: Shop, is_chain: Flags) -> None:
    """A choice of crews also gives a block other shapes."""
    operations, modes, needs = shop.operations, shop.modes, shop.needs
    of_mode = np.repeat(operations["block"], operations["end_mode"] - operations["first_mode"])
    users = modes["needs"] > 0
    first, example = np.unique(modes["first_need"][users], return_index=True)
    block = np.repeat(of_mode[users][example], np.diff(first, append=len(needs)))
    shop.blocks["rigid"][block[needs["end"] - needs["first"] > 1]] = False
    forks = np.flatnonzero(~is_chain[block])
    entries, need = ranges(needs["first"][forks], needs["end"][forks])
    resource = shop.candidates[entries]
    limited = shop.resources["limited"][resource]
    _mark_repeats(shop.blocks, block[forks][need][limited], resource[limited], len(shop.resources))


def _mark_repeats(blocks: Records, block: Ints, holder: Ints, holders: int) -> None:
    uses = np.sort(block.astype(np.int64) * holders + holder)
    blocks["entangled"][uses[1:][uses[1:] == uses[:-1]] // holders] = True
