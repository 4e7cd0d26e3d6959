"""Runs release-and-repair moves on a walk."""

import numpy as np

from hgsa_solver.annealing.repair.backtracking import new_search
from hgsa_solver.annealing.repair.move import DRAWN, STATUS, STYLES, Workspace, make_moves
from hgsa_solver.annealing.repair.network import new_network
from hgsa_solver.annealing.repair.release import EVERYTHING, INHERITED, new_region
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.coding.genes import Flags
from hgsa_solver.decoding.orders import new_orders
from hgsa_solver.kernels.randomness import new_stream
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Plan

_FIRST_SIZE = 30.0
_FIRST_PROOF_FAILURES = 100


def first_sizes() -> Floats:
    return np.full(STYLES, _FIRST_SIZE)


class Repairer:
    """Keeps the moves' working memory between turns, and adjusts `sizes` as it learns."""

    def __init__(self, walk: Walk, sizes: Floats) -> None:
        model, shop, plan = walk.model, walk.model.shop, walk.plan
        status = np.zeros(1, STATUS)[0]
        status["flexible"] = shop.blocks["flexible"].any()
        status["mean_duration"] = model.mean_duration
        status["proof_failures"] = _FIRST_PROOF_FAILURES
        self._walk = walk
        self._held: Plan | None = None  # the plan that the workspace stands at
        self._workspace = Workspace(
            status=status,
            current=plan.copy(),
            best=plan.copy(),
            guide=plan.copy(),
            sizes=sizes,
            stream=new_stream(walk.rng),
            orders=new_orders(shop, plan),
            region=new_region(shop),
            network=new_network(shop),
            search=new_search(shop, model.price),
        )

    def improve(self, moves: int) -> None:
        """Make moves for a few milliseconds, and no more than `moves`."""
        self._run(DRAWN, moves)

    def inherit(self, blocks: Flags, guide: Plan) -> None:
        """Release these blocks, and put them back as near to the guide's order as fits."""
        if blocks.any():
            self._workspace.region.inherited[:] = blocks
            self._workspace.guide.start[:], self._workspace.guide.mode[:] = guide
            self._run(INHERITED, 1)

    def prove(self) -> None:
        """Carry on an exhaustive search for a shorter plan, for a few milliseconds."""
        self._run(EVERYTHING, 1)

    def _run(self, kind: int, moves: int) -> None:
        walk, workspace, status = self._walk, self._workspace, self._workspace.status
        if walk.plan is not self._held:
            workspace.current.start[:], workspace.current.mode[:] = walk.plan
            workspace.orders.by_start[:] = np.argsort(walk.plan.start, kind="stable")
            status["makespan"], status["loaded"], status["paused"] = walk.makespan, False, False
        status["shortest"], status["bound"], status["moves"] = walk.shortest, walk.bound, 0
        status["temperature"] = walk.temperature
        walk.work += make_moves(walk.model.shop, workspace, kind, moves)
        if status["shortest"] < walk.shortest:
            walk.go_to(workspace.best.copy())
        walk.go_to(workspace.current.copy())
        walk.moves += int(status["moves"])
        walk.bound = int(status["bound"])
        self._held = walk.plan
