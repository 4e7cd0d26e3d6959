"""The tables that whole-block moves need, and which problems they are worth making for."""

from dataclasses import dataclass

import numpy as np

from hgsa_solver.annealing.whole_blocks.collisions import Collisions, fits_in_a_table, tabulate
from hgsa_solver.annealing.whole_blocks.tour import Line, as_line, tour_bound
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.objective import Bound
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan, reversed_in_time

_LONG_BLOCK = 4  # operations, on average
_MOST_BLOCKS_TO_REDO = 150  # a larger table takes too long to follow changes of machine


@dataclass(frozen=True, eq=False)
class Tables:
    forward: Collisions
    backward: Collisions
    line: Line | None


class Tabulator:
    """Keeps `tables` for the machines that the best plan uses, or None if they would not pay."""

    def __init__(self, model: Model) -> None:
        self.tables: Tables | None = None
        self.bound, self._model = model.bound, model
        shop, blocks = model.shop, len(model.shop.blocks)
        long_blocks = blocks >= 3 and len(shop.operations) >= _LONG_BLOCK * blocks
        # A table holds rigid shapes that collide in pairs, and the moves know only the makespan.
        other_rules = any(
            shop.traits[rule] for rule in ("stretches", "has_places", "has_deadlines")
        )
        other_rules = other_rules or bool(shop.modes["pauses"].any()) or model.is_steady
        self._wanted = long_blocks and bool(shop.traits["by_makespan"]) and not other_rules

    def is_behind(self, best: Plan) -> bool:
        if not self._wanted or self.tables is None:
            return self._wanted
        small = len(self._model.shop.blocks) <= _MOST_BLOCKS_TO_REDO
        return small and not np.array_equal(self.tables.forward.mode, best.mode)

    def catch_up(self, best: Plan) -> Job[None]:
        if fits_in_a_table(self._model.shop, best.mode):
            self.tables = (yield from build_tables(self._model, best)) or self.tables
        self._wanted, shop = self.tables is not None, self._model.shop
        line = self.tables.line if self.tables else None
        # With a choice of machines, or with detours, a schedule need not keep the table's delays.
        if (
            line
            and line.strict
            and len(shop.modes) == len(shop.operations)
            and not shop.traits["has_changeovers"]
        ):
            least = int(shop.operations["release"].min()) + (yield from tour_bound(line))
            self.bound = Bound(least, least, least)


def build_tables(model: Model, plan: Plan) -> Job[Tables | None]:
    forward = yield from tabulate(model.shop, plan)
    if forward is None:
        return None
    backward = yield from tabulate(model.mirror, reversed_in_time(plan))
    return Tables(forward, backward, (yield from as_line(forward))) if backward else None
