"""How threads share one large plan: each offspring works on a part of its time, and a crossover
then takes each part from the offspring that worked on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hgsa_solver.annealing.menu import Kind, shares
from hgsa_solver.annealing.tabu.sweeping import section_size
from hgsa_solver.decoding.retiming import left_justified
from hgsa_solver.genetics.individual import Individual, by_score, from_plan
from hgsa_solver.genetics.pace import Pace
from hgsa_solver.genetics.population import Offspring
from hgsa_solver.genetics.selection import Couple
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan

_DRIFT = 0.2  # of a cut, in parts, so that no work stays at the edge of one
_FEWEST_SECTIONS = 4  # in a part; the gains of shorter ones undo each other


@dataclass(frozen=True)
class Division:
    model: Model
    parent: Individual
    parts: list[range]  # of the parent's operations in the order of their starts

    @property
    def couples(self) -> list[Couple]:
        return [Couple(self.parent, self.parent, part) for part in self.parts]

    def joined(self, births: Mapping[int, Offspring]) -> Job[dict[int, Offspring]]:
        """The births, with the splice of them all in place of each child that it beats."""
        plans = [
            births[place].child.plan if place in births else self.parent.plan
            for place in range(len(self.parts))
        ]
        plan = self._spliced(plans)
        yield
        splice = from_plan(self.model, plan)
        return {
            place: birth._replace(
                child=min(splice, birth.child, key=by_score),
                best=min(splice, birth.best, key=by_score),
            )
            for place, birth in births.items()
        }

    def _spliced(self, plans: list[Plan]) -> Plan:
        """Parts of valid plans are valid one after another, and then close up."""
        apart, free_from = self.parent.plan.copy(), 0
        order = np.argsort(apart.start, kind="stable")
        for part, plan in zip(self.parts, plans, strict=True):
            own = order[part.start : part.stop]
            delay = free_from - plan.start[own].min()
            apart.start[own], apart.end[own] = plan.start[own] + delay, plan.end[own] + delay
            apart.mode[own], free_from = plan.mode[own], apart.end[own].max() + 1
        return left_justified(self.model.shop, apart) or self.parent.plan


def divided(
    model: Model, members: Sequence[Individual], pace: Pace, rng: np.random.Generator
) -> Division | None:
    """One part for each offspring, if the plan is searched in sections and is long enough."""
    shop, count = model.shop, pace.population
    size = len(shop.operations) / count
    one_line = count > 1 and pace.turnover == 1  # otherwise the lines are to stay apart
    in_sections = pace.effort.moves and shares(model, None, pace.spent)[Kind.TABU_IN_SECTIONS]
    if not (one_line and size >= _FEWEST_SECTIONS * section_size(shop) and in_sections):
        return None
    cuts = size * (np.arange(1, count) + rng.uniform(-_DRIFT, _DRIFT))
    ends = [0, *cuts.astype(int).tolist(), len(shop.operations)]
    return Division(model, min(members, key=by_score), [range(*pair) for pair in pairwise(ends)])
