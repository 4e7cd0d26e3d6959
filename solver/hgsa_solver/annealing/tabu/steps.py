"""Makes the best move that is not tabu, again and again, and hands the walk the best plan met."""

import numpy as np

from hgsa_solver.annealing.tabu.graph import Graph, insert, load_graph, new_graph, save_graph
from hgsa_solver.annealing.tabu.neighbourhood import (
    CHOICE,
    Search,
    tabu_index,
    try_block,
    try_other_places,
)
from hgsa_solver.annealing.walk import WORK_PER_TURN, Position, Walk, current_score, step_to
from hgsa_solver.decoding.orders import Orders, load, new_orders
from hgsa_solver.kernels.jit import NEVER, NONE, inline, kernel, signed
from hgsa_solver.kernels.randomness import uniform
from hgsa_solver.model.objective import Score
from hgsa_solver.model.shop import Plan, Shop

_TABU_ENTRIES = 1 << 13
# Steps for which a move may not be undone: at least these, and at most twice as many.
_TENURE, _TENURE_FOR_EACH_PLACE, _MANY_PLACES = 8.0, 6.0, 6


class TabuSearch:
    """It goes on from where its last turn ended, unless another move has done better since."""

    def __init__(self, walk: Walk) -> None:
        shop, choice = walk.model.shop, np.zeros(1, CHOICE)[0]
        choice["shortest"] = NEVER
        self._walk, self._graph, self._found = walk, new_graph(shop), walk.plan.copy()
        self._orders = new_orders(shop, walk.plan)
        path, cursor = np.empty(len(shop.operations), np.int64), self._graph.first_in_place.copy()
        tabu_until = np.zeros(_TABU_ENTRIES, np.int64)
        self._search = Search(choice, tabu_until, path, cursor, walk.position.stream)

    def improve(self, moves: int) -> None:
        walk, shop = self._walk, self._walk.model.shop
        if restarts := walk.score.makespan < self._search.choice["shortest"]:
            # Operations are numbered so that arcs lead to higher numbers.
            self._orders.by_start[:] = np.argsort(walk.plan.start, kind="stable")
        _run(
            shop,
            walk.position,
            self._graph,
            self._search,
            self._orders,
            self._found,
            bool(restarts),
            moves,
        )


@kernel
def _run(
    shop: Shop,
    position: Position,
    graph: Graph,
    search: Search,
    orders: Orders,
    found: Plan,
    restarts: bool,
    moves: int,
) -> None:
    status, choice, improved = position.status, search.choice, False
    choice.work, moves = 0, status.moves + moves
    if restarts:
        load(shop, orders, position.current)
        load_graph(shop, graph, orders)
        choice.shortest = NEVER
    while True:
        makespan, first = _critical_path(shop, graph, search)
        if makespan < choice.shortest:
            choice.shortest, improved = makespan, True
            save_graph(graph, found)
            choice.work += len(graph.order) // 2
        if (
            choice.work > WORK_PER_TURN
            or status.moves == moves
            or makespan <= status.least_makespan
        ):
            break
        status.moves += 1
        choice.step += 1
        _choose(shop, graph, search, first)
        if choice.operation == NONE:
            choice.work += WORK_PER_TURN // 20
            continue
        _forbid_return(shop, graph, search)
        choice.work += insert(
            shop, graph, choice.operation, choice.mode, choice.place, choice.previous
        )
    makespan = max(choice.shortest, shop.traits.fixed_end)
    if improved and makespan <= current_score(position).makespan:
        step_to(position, found, Score(0, makespan, makespan, makespan))
    status.work += choice.work


@inline
def _critical_path(shop: Shop, graph: Graph, search: Search) -> tuple[int, int]:
    """Put one at the end of `search.path`. Return the makespan, and where the path begins."""
    nodes, none, stream = graph.nodes, len(graph.order), search.stream
    makespan, operation, ties = -1, none, 0
    for last in graph.last_operations:
        if nodes[last].end >= makespan:
            ties = ties + 1 if nodes[last].end == makespan else 1
            if ties == 1 or uniform(stream) * ties < 1:
                makespan, operation = nodes[last].end, last
    low = none
    while operation != none:
        low -= 1
        search.path[low], node = operation, nodes[operation]
        start, cause = node.end - node.duration, none
        if node.more_predecessors:
            own = shop.operations[operation]
            for arc in shop.arcs[own.first_predecessor : own.end_predecessor]:
                if nodes[arc.operation].end + arc.least == start and (
                    cause == none or uniform(stream) < 0.5
                ):
                    cause = signed(arc.operation)
        elif nodes[node.predecessor].end == start:
            cause = signed(node.predecessor)
        if nodes[node.previous].end + node.entering == start and (
            cause == none or uniform(stream) < 0.5
        ):
            cause = signed(node.previous)
        operation = cause
    search.choice.work += 2 * (none - low) + len(graph.last_operations) // 4
    return makespan, low


@inline
def _choose(shop: Shop, graph: Graph, search: Search, first: int) -> None:
    choice, path, nodes, none = search.choice, search.path, graph.nodes, len(graph.order)
    choice.estimate, choice.ties, choice.operation = NEVER, 0, NONE
    low = first
    for high in range(first + 1, none + 1):
        if high < none and nodes[path[high]].previous == path[high - 1]:
            continue
        # A path that starts at time 0, or ends, with a block is no shorter for a new end there.
        starts_at_zero = nodes[path[low]].end == nodes[path[low]].duration
        if high - low > 1 and (shop.traits.has_changeovers or not starts_at_zero):
            try_block(shop, graph, search, low, high, 1)
        if (
            high - low > 1
            and (shop.traits.has_changeovers or high < none)
            and (high - low > 2 or starts_at_zero)
        ):
            try_block(shop, graph, search, low, high, -1)
        low = high
    if len(shop.modes) > none or shop.traits.has_places:
        for place in range(len(search.cursor)):
            search.cursor[place] = none
        for operation in path[first:]:
            if graph.place[operation] != NONE:
                try_other_places(shop, graph, search, operation)


@inline
def _forbid_return(shop: Shop, graph: Graph, search: Search) -> None:
    choice, nodes, none = search.choice, graph.nodes, len(graph.order)
    mover, previous = choice.operation, choice.previous
    places = min(max(shop.machines[shop.modes[choice.mode].machine].capacity, 2), _MANY_PLACES)
    tenure = _TENURE if choice.place == graph.place[mover] else _TENURE_FOR_EACH_PLACE * places
    until = choice.step + 1 + int(tenure * (1 + uniform(search.stream)))
    if choice.place != graph.place[mover]:
        search.tabu_until[tabu_index(search, mover, ~graph.place[mover])] = until
    elif previous != none and nodes[previous].rank > nodes[mover].rank:
        other = mover
        while other != previous:
            other = signed(nodes[other].next)
            search.tabu_until[tabu_index(search, mover, other)] = until
    else:
        other = signed(nodes[mover].previous)
        while other != previous:
            search.tabu_until[tabu_index(search, other, mover)] = until
            other = signed(nodes[other].previous)
