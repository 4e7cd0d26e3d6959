"""A schedule as a graph with heads and tails, kept in an order that respects every arc."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.rules import Rule
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import (
    NONE,
    Record,
    Records,
    inline,
    new_record,
    record,
    signed,
    subkernel,
)
from hgsa_solver.sequences.sequences import Sequences
from hgsa_solver.timing.arcs import may_start
from hgsa_solver.timing.changeovers import changeover

# The makespan is then a longest path.
GRAPH_RULES = frozenset({Rule.CHANGEOVERS, Rule.PLACES, Rule.LINKS})

# One more node, which takes no time, stands wherever there is no operation.
_NODE = record(
    end="i8",
    rest="i8",  # from its start to the makespan, at least
    duration="i8",
    release="i8",
    entering="i8",  # the changeover from `previous`
    previous="u4",
    next="u4",
    predecessor="u4",  # if that is its only one, with no wait
    successor="u4",
    rank="u4",
    more_predecessors="?",  # so that `Shop.arcs` must be read
    more_successors="?",
    marked="?",
)
# The ranks whose operations may move. Only their heads and tails are kept up to date.
_SECTION = record(low="i8", end="i8", exits="i8")


class Graph(NamedTuple):
    nodes: Records
    order: Ints
    mode: Ints
    place: Ints
    first_in_place: Ints
    section: Record
    before_section: Ints  # each place's last operation there
    exits: Ints  # those whose product's path can leave the section; each place's first after it
    spare: Ints


def new_graph(shop: Shop) -> Graph:
    operations, count = shop.operations, len(shop.operations)
    nodes, arcs = np.zeros(count + 1, _NODE), np.append(shop.arcs, np.zeros(1, shop.arcs.dtype))
    nodes["release"][:count] = operations["release"]
    for side in ("predecessor", "successor"):
        first = operations[f"first_{side}"]
        size = operations[f"end_{side}"] - first
        plain = (size == 1) & (arcs["least"][first] == 0)
        nodes[side] = np.append(np.where(plain, arcs["operation"][first], count), count)
        nodes[f"more_{side}s"][:count] = (size > 0) & ~plain
    nodes["rank"][count] = count
    order, mode, place, exits, spare = np.empty((5, count), np.int64)
    first, before = np.empty((2, shop.traits["places"]), np.int64)
    return Graph(nodes, order, mode, place, first, new_record(_SECTION), before, exits, spare)


@subkernel
def load_graph(shop: Shop, graph: Graph, sequences: Sequences) -> None:
    """`by_start` must have equal starts by their numbers, as arcs lead to higher numbers. `widen`
    times it."""
    nodes, none = graph.nodes, len(graph.order)
    for place in range(len(graph.first_in_place)):
        graph.first_in_place[place] = none
    for operation in range(none):
        slot, node = sequences.slots[operation], nodes[operation]
        booking = sequences.bookings[operation]
        limited = shop.machines[shop.modes[slot.mode].machine].limited
        graph.mode[operation] = slot.mode
        graph.place[operation] = booking.place if limited else NONE
        graph.order[slot.rank], node.rank, node.duration = operation, slot.rank, slot.duration
        node.previous = booking.previous if limited and booking.previous != NONE else none
        node.next = booking.next if limited and booking.next != NONE else none
        if graph.place[operation] != NONE and booking.previous == NONE:
            graph.first_in_place[booking.place] = operation
    for operation in range(none):
        nodes[operation].entering = between(shop, graph, nodes[operation].previous, operation)


@inline
def behind(graph: Graph, place: int, operation: int) -> int:
    """What follows it in that place, or the first there if it is the spare node."""
    is_none = operation == len(graph.order)
    return int(graph.first_in_place[place] if is_none else signed(graph.nodes[operation].next))


@inline
def save_graph(graph: Graph, plan: Plan) -> None:
    for operation in range(len(graph.order)):
        node = graph.nodes[operation]
        plan.start[operation], plan.end[operation] = node.end - node.duration, node.end
        plan.mode[operation] = graph.mode[operation]


@inline
def between(shop: Shop, graph: Graph, first: int, second: int) -> int:
    if not shop.traits.has_changeovers or max(first, second) == len(graph.order):
        return 0
    return changeover(shop.pairs, shop.modes[graph.mode[first]], shop.modes[graph.mode[second]])


@inline
def ready(shop: Shop, nodes: Records, operation: int) -> int:
    """When its product lets it start."""
    node = nodes[operation]
    start = max(node.release, nodes[node.predecessor].end)
    if node.more_predecessors:
        own = shop.operations[operation]
        for index in range(own.first_predecessor, own.end_predecessor):
            start = max(start, may_start(shop.arcs[index], nodes[shop.arcs[index].operation].end))
    return int(start)


@inline
def onward(shop: Shop, nodes: Records, operation: int) -> int:
    """How long the longest path through its product's next operation goes on after its end."""
    node = nodes[operation]
    rest = nodes[node.successor].rest
    if node.more_successors:
        own = shop.operations[operation]
        for index in range(own.first_successor, own.end_successor):
            rest = max(rest, may_start(shop.arcs[index], nodes[shop.arcs[index].operation].rest))
    return int(rest)


@subkernel
def retime(shop: Shop, graph: Graph, low: int, high: int) -> None:
    """Heads from rank `low` on, and tails from rank `high` back, within the section."""
    nodes, order = graph.nodes, graph.order
    for rank in range(low, graph.section.end):
        operation = order[rank]
        node = nodes[operation]
        start = max(ready(shop, nodes, operation), nodes[node.previous].end + node.entering)
        node.end = start + node.duration
    for rank in range(high, graph.section.low - 1, -1):
        operation = order[rank]
        node = nodes[operation]
        following, rest = nodes[node.next], onward(shop, nodes, operation)
        node.rest = node.duration + max(rest, following.rest + following.entering)


@subkernel
def insert(
    shop: Shop, graph: Graph, operation: int, mode: int, place: int, previous: int
) -> tuple[int, int]:
    """Move it behind `previous`, which must close no cycle. Return the ranks to retime from."""
    nodes, none = graph.nodes, len(graph.order)
    node = nodes[operation]
    left, right = signed(node.previous), signed(node.next)
    graph.mode[operation], node.duration = mode, shop.modes[mode].duration
    _join(shop, graph, graph.place[operation], left, right)
    following = behind(graph, place, previous)
    graph.place[operation] = place
    _join(shop, graph, place, previous, operation)
    _join(shop, graph, place, operation, following)
    low = high = signed(node.rank)
    if previous != none and nodes[previous].rank > high:
        high = signed(nodes[previous].rank)
        _restore_order(shop, graph, low, high, 1)
    elif following != none and nodes[following].rank < low:
        low = signed(nodes[following].rank)
        _restore_order(shop, graph, high, low, -1)
    return low, high


@inline
def _join(shop: Shop, graph: Graph, place: int, first: int, second: int) -> None:
    if first != len(graph.order):
        graph.nodes[first].next = second
    else:
        graph.first_in_place[place] = second
    if second != len(graph.order):
        graph.nodes[second].previous = first
        graph.nodes[second].entering = between(shop, graph, first, second)


@inline
def _restore_order(shop: Shop, graph: Graph, first: int, last: int, step: int) -> None:
    """Take the operation at rank `first`, and all that it pushes, beyond rank `last`.

    The order is a b c d, and a has gone behind d on their machine. If b waits for a and c does not,
    the order becomes c d a b.
    """
    nodes, order, kept, moved = graph.nodes, graph.order, first, 0
    for rank in range(first, last + step, step):
        operation = order[rank]
        node = nodes[operation]
        if rank == first or _is_pushed(shop, nodes, operation, step > 0):
            node.marked, graph.spare[moved] = True, operation
            moved += 1
        else:
            order[kept], node.rank = operation, kept
            kept += step
    for operation in graph.spare[:moved]:
        order[kept], nodes[operation].rank, nodes[operation].marked = operation, kept, False
        kept += step


@inline
def _is_pushed(shop: Shop, nodes: Records, operation: int, forward: bool) -> bool:
    node = nodes[operation]
    if forward:
        pushed = nodes[node.previous].marked | nodes[node.predecessor].marked
        more = node.more_predecessors
    else:
        pushed, more = nodes[node.next].marked | nodes[node.successor].marked, node.more_successors
    if more:
        own = shop.operations[operation]
        first, end = own.first_successor, own.end_successor
        if forward:
            first, end = own.first_predecessor, own.end_predecessor
        for index in range(first, end):
            pushed |= nodes[shop.arcs[index].operation].marked
    return bool(pushed)


@inline
def can_go_behind(shop: Shop, nodes: Records, operation: int, other: int) -> bool:
    """True only if no successor of the operation leads to the other."""
    node = nodes[operation]
    if not node.more_successors:
        successor = node.successor
        return successor == len(nodes) - 1 or not _may_lead(nodes[successor], nodes[other])
    own = shop.operations[operation]
    for index in range(own.first_successor, own.end_successor):
        if _may_lead(nodes[shop.arcs[index].operation], nodes[other]):
            return False
    return True


@inline
def can_go_ahead_of(shop: Shop, nodes: Records, operation: int, other: int) -> bool:
    """True only if the other leads to no predecessor of the operation."""
    node = nodes[operation]
    if not node.more_predecessors:
        predecessor = node.predecessor
        return predecessor == len(nodes) - 1 or not _may_lead(nodes[other], nodes[predecessor])
    own = shop.operations[operation]
    for index in range(own.first_predecessor, own.end_predecessor):
        if _may_lead(nodes[other], nodes[shop.arcs[index].operation]):
            return False
    return True


@inline
def _may_lead(first: Record, second: Record) -> bool:
    fits = first.end <= second.end - second.duration
    fits &= first.rest - first.duration >= second.rest
    return bool((first.rank == second.rank) | (fits & (first.rank < second.rank)))
