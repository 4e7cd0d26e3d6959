"""The tabu search of a whole plan: step after step, handing the walk the best plan met."""

from hgsa_solver.arrays.objective import Score
from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NEVER, kernel
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.makespan.tabu.graph import GRAPH_RULES, Graph, new_graph, save_graph
from hgsa_solver.moves.makespan.tabu.neighbourhood import Tabu, new_tabu
from hgsa_solver.moves.makespan.tabu.section import restart
from hgsa_solver.moves.makespan.tabu.steps import choose_move, critical_path, make_move
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import WORK_PER_TURN, Position, Walk, get_score, long_turn_work, step_to

_TENURE = 8.0


class TabuSearch(Move):
    """It goes on from where its last turn ended, unless another move has done better since."""

    understands = GRAPH_RULES

    def __init__(self, walk: Walk) -> None:
        shop = walk.model.shop
        self._walk, self._graph, self._found = walk, new_graph(shop), walk.plan.copy()
        self._tabu = new_tabu(shop, _TENURE, walk.position.stream)

    def turn(self, moves: int) -> Job[None]:
        walk, shop, tabu = self._walk, self._walk.model.shop, self._tabu
        if walk.score.makespan < tabu.choice["shortest"]:
            restart(walk, self._graph)
            tabu.choice["shortest"] = NEVER
        _run(shop, walk.position, self._graph, tabu, self._found, moves)
        yield from ()


@kernel
def _run(shop: Shop, position: Position, graph: Graph, tabu: Tabu, found: Plan, moves: int) -> None:
    status, choice, improved = position.status, tabu.choice, False
    choice.work, moves = 0, status.moves + moves
    while True:
        makespan, first = critical_path(shop, graph, tabu)
        if makespan < choice.shortest:
            choice.shortest, improved = makespan, True
            save_graph(graph, found)
            choice.work += len(graph.order) // 2
        is_spent = choice.work > long_turn_work(shop) or status.moves == moves
        if is_spent or makespan <= status.least_makespan:
            break
        status.moves += 1
        if choose_move(shop, graph, tabu, first):
            make_move(shop, graph, tabu)
        else:
            choice.work += WORK_PER_TURN // 20
    makespan = max(choice.shortest, shop.traits.fixed_end)
    if improved and makespan <= get_score(position.score).makespan:
        step_to(position, found, Score(0, makespan, makespan, makespan))
    status.work += choice.work
