"""Which ranks of the graph the tabu search works on, and where paths leave them."""

from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import kernel, signed, subkernel
from hgsa_solver.moves.makespan.tabu.graph import Graph, behind, load_graph, retime
from hgsa_solver.moves.walk import WORK_TO_LOAD, Walk
from hgsa_solver.sequences.sequences import Sequences, sequences_of


def restart(walk: Walk, graph: Graph) -> None:
    """Take over the walk's plan."""
    shop = walk.model.shop  # with no needs there is nobody to staff, so threads can share it
    _take_over(shop, graph, sequences_of(shop, walk.plan))
    walk.count(0, WORK_TO_LOAD * len(shop.operations))


@kernel
def _take_over(shop: Shop, graph: Graph, sequences: Sequences) -> None:
    load_graph(shop, graph, sequences)
    widen(shop, graph)


@subkernel
def widen(shop: Shop, graph: Graph) -> None:
    """Make the whole plan the section."""
    for place in range(len(graph.before_section)):
        graph.before_section[place] = len(graph.order)
    graph.section.low, graph.section.end = 0, len(graph.order)
    retime(shop, graph, 0, len(graph.order) - 1)
    focus(shop, graph, 0, len(graph.order))


@subkernel
def focus(shop: Shop, graph: Graph, low: int, end: int) -> None:
    """Move the section on, to begin within the last one. The heads that it gains are brought up to
    date; no tail from there on can be out of date."""
    nodes, section, exits = graph.nodes, graph.section, 0
    timed, section.low, section.end = section.end, low, end
    retime(shop, graph, timed, low - 1)
    for operation in graph.order[low:end]:
        own = shop.operations[operation]
        leaves = own.completes
        for arc in shop.arcs[own.first_successor : own.end_successor]:
            leaves |= nodes[arc.operation].rank >= end
        graph.exits[exits] = operation
        exits += leaves
    for place in range(len(graph.before_section)):
        operation = behind(graph, place, graph.before_section[place])
        while nodes[operation].rank < end:
            if nodes[operation].rank < low:
                graph.before_section[place] = operation
            operation = signed(nodes[operation].next)
        if operation != len(graph.order):
            graph.exits[exits] = operation
            exits += 1
    section.exits = exits
