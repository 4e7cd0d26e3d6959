"""The tabu search of a shop without its needs, whose plans are then decoded with them.

Where people are seldom short, the machines decide the makespan and the decoding loses little.
"""

from dataclasses import replace

from hgsa_solver.arrays.rules import Rule
from hgsa_solver.arrays.shop import Plan, with_traits
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.makespan.tabu.graph import GRAPH_RULES
from hgsa_solver.moves.makespan.tabu.move import TabuSearch
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import Walk
from hgsa_solver.preparation import Model

_IGNORED = frozenset({Rule.NEEDS, Rule.CREWS, Rule.BULK})
_WORK_PER_MODE, _WORK_PER_PASS = 100, 20_000


class RelaxedTabuSearch(Move):
    understands = GRAPH_RULES | _IGNORED

    @staticmethod
    def suits(model: Model) -> bool:
        return Rule.NEEDS in model.rules and model.shop.machines["limited"].any()

    def __init__(self, walk: Walk) -> None:
        shop = with_traits(walk.model.shop, has_needs=False, most_needs=0)
        relaxed = replace(walk.model, shop=shop, rules=walk.model.rules - _IGNORED)
        self._walk, self._own = walk, Walk(relaxed, Plan(*walk.plan[:3]), walk.bound, 0.0, walk.rng)
        self._search = TabuSearch(self._own)

    def turn(self, moves: int) -> Job[None]:
        walk, own, model = self._walk, self._own, self._walk.model
        if walk.score < own.score:
            own.go_to(Plan(*walk.plan[:3]))
        version, made, work = int(own.status["version"]), own.moves, own.work
        yield from self._search.turn(moves)
        walk.count(max(own.moves - made, 1), own.work - work + _WORK_PER_PASS)
        if own.status["version"] != version:
            walk.go_to_if_better((yield from decode(model.shop, *model.genes_of(own.plan))))
            walk.count(0, _WORK_PER_MODE * len(model.shop.modes))
