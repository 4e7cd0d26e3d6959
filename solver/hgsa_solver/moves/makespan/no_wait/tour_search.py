"""Runs the annealer of tours on a walk. Each run counts as one move."""

import numpy as np

from hgsa_solver.arrays.shop import block_starts
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import new_stream
from hgsa_solver.moves.makespan.no_wait.collisions import TABLE_RULES, suits_a_table, tabulate
from hgsa_solver.moves.makespan.no_wait.tour import FlowLine, anneal_tour, as_line
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import Walk

_WORK_PER_CALL = 1_000_000
_TOUR_TRIALS = 200_000  # about as much work
_TOUR_WARMTH = 0.2  # a tour has so many near neighbours that it melts at a lower temperature


class TourSearch(Move):
    understands = TABLE_RULES
    suits = staticmethod(suits_a_table)

    def __init__(self, walk: Walk, line: FlowLine | None = None) -> None:
        """`line` saves it the search for one."""
        self._walk, self._line = walk, line

    def turn(self, moves: int) -> Job[None]:
        walk, line = self._walk, self._line
        if not line and (table := (yield from tabulate(walk.model.shop, walk.plan))):
            line = self._line = yield from as_line(table)
        if not line:
            return
        model, empty_shop = walk.model, len(walk.model.shop.blocks)
        tour = np.append(np.argsort(block_starts(model.shop, walk.plan), kind="stable"), empty_shop)
        best, temperature = tour.copy(), _TOUR_WARMTH * walk.temperature
        anneal_tour(
            line, tour, np.argsort(tour), best, temperature, _TOUR_TRIALS, new_stream(walk.rng)
        )
        walk.count(1, _WORK_PER_CALL)
        for found in (best, tour):
            place = (np.argsort(found)[:empty_shop] - found.argmax()) % len(found)
            walk.offer((yield from decode(model.shop, code(model.dsm, place), line.mode)))
