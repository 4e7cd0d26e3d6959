"""Builds plans of whole blocks by one beam search after another, each wider than the last."""

from collections.abc import Callable

import numpy as np

from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.beam import Beam, advance_beam
from hgsa_solver.annealing.whole_blocks.clashes import Clashes, as_bits
from hgsa_solver.annealing.whole_blocks.collisions import (
    Collisions,
    is_stale,
    is_timeless,
    suits_a_table,
    tabulate,
)
from hgsa_solver.annealing.whole_blocks.planting import new_beam
from hgsa_solver.decoding.retiming import left_justified
from hgsa_solver.kernels.pool import Job, unless
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.shop import Plan, reversed_in_time

_SHARE = 0.6  # of a thread's work
_MOST_STACKERS = 4  # each has tables of its own
_FIRST_NODES, _MOST_NODES = 1_000.0, 300_000.0
_GROWTH = 1.5
_WORK_PER_SEARCH = 100_000


class Stacker:
    """It works from the first block on or, `backward`, in the mirror from the last one back."""

    def __init__(
        self, model: Model, backward: bool, share: float, rng: np.random.Generator
    ) -> None:
        self._model, self._backward, self._share, self._rng = model, backward, share, rng
        self._shop = model.mirror if backward else model.shop
        self._nodes, self._work_left = _FIRST_NODES, 0.0
        self._tables: tuple[Collisions, Clashes] | None = None
        self._beam: Beam | None = None

    def advance(
        self, best: Plan, walk: Walk, generation_work: int, must_stop: Callable[[], bool]
    ) -> Job[None]:
        self._work_left += self._share * generation_work
        best = self._turned(best)
        if self._share and self._beam is None:
            yield from unless(must_stop, self._catch_up(best))
        while self._tables and self._work_left > 0 and not must_stop():
            table, clashes = self._tables
            if self._beam is None:
                self._beam = new_beam(self._shop, table, clashes, best, int(self._nodes), self._rng)
                self._nodes = min(self._nodes * _GROWTH, _MOST_NODES)
                self._work_left -= _WORK_PER_SEARCH
            beam = self._beam
            ended = advance_beam(self._shop, clashes, beam)
            self._work_left -= beam.state["work"]
            if ended:
                self._beam = None
                if beam.state["left"] == 0 and (plan := self._plan_of(beam, table, clashes)):
                    walk.offer(plan)
                if is_stale(self._shop, table.mode, best):
                    return
            yield

    def _catch_up(self, best: Plan) -> Job[None]:
        if self._tables is None or is_stale(self._shop, self._tables[0].mode, best):
            if table := (yield from tabulate(self._shop, best)):
                self._tables = table, (yield from as_bits(table))
            elif self._tables is None:
                self._share = 0

    def _plan_of(self, beam: Beam, table: Collisions, clashes: Clashes) -> Plan | None:
        starts = beam.state["origin"] + beam.start * clashes.grain
        start = starts[self._shop.operations["block"]] + table.offset
        plan = Plan(start, start + self._shop.modes["duration"][table.mode], table.mode)
        return left_justified(self._model.shop, self._turned(plan))

    def _turned(self, plan: Plan) -> Plan:
        return reversed_in_time(plan) if self._backward else plan


def stackers(model: Model, threads: int, rng: np.random.Generator) -> list[Stacker]:
    """One for each of a few threads. They take turns at working backward, unless there are
    releases or stops: the mirror cannot know where in time its plan will lie."""
    if not suits_a_table(model):
        return []
    count, share = min(max(threads, 2), _MOST_STACKERS), _SHARE / max(threads, 2)
    backward = (n % 2 == 1 and is_timeless(model.shop) for n in range(count))
    return [Stacker(model, way, share, rng.spawn(1)[0]) for way in backward]
