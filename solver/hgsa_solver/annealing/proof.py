"""The exhaustive search that proves small problems optimal, a little in each generation."""

from collections.abc import Callable

import numpy as np

from hgsa_solver.annealing.repair.move import WORK_PER_TURN
from hgsa_solver.annealing.repair.network import LANE_SIZE
from hgsa_solver.annealing.repair.repairer import Repairer, first_sizes
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan, makespan

_MOST_OPERATIONS = 300
_WORK_PER_GENERATION = 2 * WORK_PER_TURN


class Prover:
    """Releases every operation of the best plan and asks for one tick less. If that search ends
    with nothing, the plan is optimal."""

    def __init__(self, model: Model, plan: Plan, rng: np.random.Generator) -> None:
        self._own = Walk(model, plan, model.bound, 0.0, rng)
        self._repairer = Repairer(self._own, first_sizes())

    @staticmethod
    def has_a_chance(model: Model) -> bool:
        shop = model.shop
        busiest = np.bincount(shop.modes["machine"][model.layout.workable_mode]).max()
        return len(shop.operations) <= _MOST_OPERATIONS and bool(busiest <= LANE_SIZE)

    def advance(self, best: Plan, walk: Walk, time_is_up: Callable[[], bool]) -> Job[None]:
        """Carry on for a while, and hand any shorter plan or proof to `walk`."""
        own, to_beat = self._own, makespan(walk.model.shop, best)
        if to_beat < own.makespan:
            own.go_to(best)
        until = own.work + _WORK_PER_GENERATION
        while own.work < until and own.makespan > own.bound and not time_is_up():
            self._repairer.prove()
            own.work += WORK_PER_TURN // 50  # the call itself, when its search ends at once
            yield
        if own.makespan < to_beat:
            walk.go_to(own.plan)
        walk.bound = max(walk.bound, own.bound)
