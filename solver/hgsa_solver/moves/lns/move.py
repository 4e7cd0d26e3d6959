"""Runs release-and-repair moves on a walk: drawn ones, a crossover's, and a proof's."""

import numpy as np

from hgsa_shop.model.instance import Flags
from hgsa_solver.arrays.crews import for_staffing
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.rules import CLASSIC_RULES, WORKS_RULES, Rule
from hgsa_solver.arrays.shop import Plan
from hgsa_solver.kernels.jit import NONE, new_record
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.lns.backtracking import new_backtracking
from hgsa_solver.moves.lns.network import new_network
from hgsa_solver.moves.lns.release import EVERYTHING, INHERITED, new_region
from hgsa_solver.moves.lns.steps import DRAWN, MOVE, STYLES, Workspace, make_moves
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import Walk

_FIRST_SIZE = 30.0
_FIRST_PROOF_FAILURES = 100


def first_sizes() -> Floats:
    return np.full(STYLES, _FIRST_SIZE)


class Lns(Move):
    understands = CLASSIC_RULES | (WORKS_RULES - {Rule.BULK}) | {Rule.SUM, Rule.CHANGE_COSTS}

    def __init__(self, walk: Walk, sizes: Floats | None = None) -> None:
        """It adjusts `sizes` as it learns."""
        shop, plan, move = for_staffing(walk.model.shop), walk.plan, new_record(MOVE)
        move["flexible"] = shop.blocks["flexible"].any() or shop.traits["has_places"]
        self._question: tuple[int, bool] | None = None
        self._walk, self._shop, self._version = walk, shop, walk.status["version"]
        self._space = Workspace(
            move=move,
            trial=plan.copy(),
            guide=plan.copy(),
            sizes=first_sizes() if sizes is None else sizes,
            region=new_region(shop, plan, walk.position.sheet.completion),
            network=new_network(shop),
            search=new_backtracking(shop, walk.model.price),
        )

    def turn(self, moves: int) -> Job[None]:
        if (old := self._walk.model.old_plan) and self._walk.model.is_steady:
            self._space.guide.take(self._walk.plan)
            known = old.start != NONE
            self._space.guide.start[known] = old.start[known]
            self._space.guide.mode[known] = old.mode[known]
        self._run(DRAWN, moves)
        yield from ()

    def inherit(self, blocks: Flags, guide: Plan) -> None:
        """Release these blocks, and put them back as near to the guide's order as fits."""
        if blocks.any():
            self._space.region.inherited[:] = blocks
            self._space.guide.take(guide)
            self._run(INHERITED, 1)

    def refute(self, goal: int) -> bool:
        """Carry on an exhaustive search for a value of at most `goal` or, once the value is at its
        bound, for such a makespan. True if it has ended with nothing."""
        move, question = self._space.move, (goal, self._walk.score.cost == self._walk.bound.value)
        if question != self._question:
            self._question, move["goal"], move["version"] = question, goal, NONE
            move["proof_failures"] = _FIRST_PROOF_FAILURES
        self._run(EVERYTHING, 1)
        proven, move["proven"] = move["proven"], False
        return bool(proven)

    def _run(self, kind: int, moves: int) -> None:
        walk, space = self._walk, self._space
        if walk.status["version"] != self._version:
            space.region.sequences.by_start[:] = np.argsort(walk.plan.start, kind="stable")
        if kind != EVERYTHING:
            space.move["version"] = NONE  # other moves use the walk's sheet too
        make_moves(self._shop, walk.position, space, kind, moves)
        self._version = walk.status["version"]
