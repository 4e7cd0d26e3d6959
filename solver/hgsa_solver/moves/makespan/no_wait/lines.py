"""Finds out whether a shop is a no-wait flow line, for the machines that its best plan uses."""

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.objective import Bound
from hgsa_solver.arrays.rules import Rule
from hgsa_solver.arrays.shop import Plan
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.makespan.no_wait.collisions import is_stale, is_timeless, tabulate
from hgsa_solver.moves.makespan.no_wait.tour import FlowLine, as_line, tour_bound
from hgsa_solver.preparation import Model

# With changeovers there are detours, and then a plan need not keep the table's delays.
_BOUND_UNDERSTANDS = frozenset({Rule.ZERO_WAITS, Rule.STOPS})


class LineFinder:
    def __init__(self, model: Model, wanted: bool) -> None:
        self.line: FlowLine | None = None
        self.bound, self._shop, self._wanted = model.bound, model.shop, wanted
        self._mode: Ints | None = None
        self._can_bound = model.rules <= _BOUND_UNDERSTANDS

    @property
    def tour_is_enough(self) -> bool:
        return self.line is not None and is_timeless(self._shop)

    def is_behind(self, best: Plan) -> bool:
        return self._wanted and (self._mode is None or is_stale(self._shop, self._mode, best))

    def catch_up(self, best: Plan) -> Job[None]:
        shop, table = self._shop, (yield from tabulate(self._shop, best))
        self.line = line = table and (yield from as_line(table))
        self._mode, self._wanted = best.mode, table is not None
        if self._can_bound and line and line.strict and len(shop.modes) == len(shop.operations):
            least = int(shop.operations["release"].min()) + (yield from tour_bound(line))
            self.bound = Bound(least, least, least)
