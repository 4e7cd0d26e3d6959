"""The exhaustive search that proves small problems optimal, a little in each generation."""

from collections.abc import Callable

import numpy as np

from hgsa_solver.annealing.repair.moves import FIRST_SIZES, Repairer
from hgsa_solver.annealing.repair.network import LANE_SIZE
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.genetics.individual import Individual
from hgsa_solver.pool import Job
from hgsa_solver.preparation import Model

_MOST_OPERATIONS = 300
_TURNS = 2  # in each generation


class Prover:
    """Releases every operation of the best plan and asks for one tick less. If that search ends
    with nothing, the best plan is optimal."""

    def __init__(self, model: Model, seed: int) -> None:
        shop = model.shop
        lanes_hold_it = np.bincount(shop.modes["machine"]).max() <= LANE_SIZE
        self._is_small = len(shop.operations) <= _MOST_OPERATIONS and lanes_hold_it
        self._rng = np.random.default_rng([seed, 1])
        self._search: tuple[Walk, Repairer] | None = None

    def advance(self, walk: Walk, best: Individual, enough: Callable[[Walk], bool]) -> Job[None]:
        """Carry on for a while, and hand any shorter plan or proof to `walk`."""
        if not self._is_small:
            return
        if self._search is None:
            own = Walk(walk.model, best.plan, walk.bound, 0, self._rng)
            self._search = own, Repairer(own, FIRST_SIZES.copy())
        own, repairer = self._search
        if best.makespan < own.makespan:
            own.go_to(best.plan)
        until = own.work + _TURNS * 800_000
        while own.work < until and own.makespan > own.bound and not enough(walk):
            repairer.prove(own)
            yield
        if own.makespan < best.makespan:
            walk.go_to(own.plan)
        walk.bound = max(walk.bound, own.bound)
