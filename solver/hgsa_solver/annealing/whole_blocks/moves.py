"""Runs the whole-block annealers on a walk. Each run counts as one move."""

import numpy as np

from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.sequence import ENTRY, Sequences, anneal_sequence, lay_down
from hgsa_solver.annealing.whole_blocks.tables import Tables
from hgsa_solver.annealing.whole_blocks.tour import Line, anneal_tour
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.retiming import left_justified
from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.pool import Job
from hgsa_solver.kernels.randomness import new_stream
from hgsa_solver.model.shop import Plan, block_starts, reversed_in_time

_WORK_PER_CALL = 1_000_000
_TOUR_TRIALS = 200_000  # about as much work
_TOUR_WARMTH = 0.2  # a tour has so many near neighbours that it melts at a lower temperature
_SEQUENCE_WARMTH = 1.33  # and one move of a sequence upsets all that follows, so it needs more
_SEQUENCE_CALLS = 3
_REACHES = (0, 4, 1_000)  # in mean durations


def retour(walk: Walk, line: Line, mode: Ints) -> Job[None]:
    model, empty_shop = walk.model, len(walk.model.shop.blocks)
    tour = np.append(np.argsort(block_starts(model.shop, walk.plan), kind="stable"), empty_shop)
    best, temperature = tour.copy(), _TOUR_WARMTH * walk.temperature
    anneal_tour(line, tour, np.argsort(tour), best, temperature, _TOUR_TRIALS, new_stream(walk.rng))
    walk.count(1, _WORK_PER_CALL)
    for found in (best, tour):
        place = (np.argsort(found)[:empty_shop] - found.argmax()) % len(found)
        walk.offer((yield from decode(model.shop, code(model.dsm, place), mode)))


def resequence(walk: Walk, tables: Tables) -> Job[None]:
    """Anneal the sequence of blocks from the first on, or in the mirror from the last back."""
    model, rng, backward = walk.model, walk.rng, walk.rng.random() < 0.5
    shop, dsm, table, plan = model.shop, model.dsm, tables.forward, walk.plan
    if backward:
        shop, dsm, plan = model.mirror, model.reverse_dsm, reversed_in_time(plan)
        table = tables.backward._replace(shapes=tables.backward.shapes.copy())
        table.shapes["release"] = -walk.score.makespan
    entries = np.zeros(len(shop.blocks), ENTRY)
    entries["block"] = code(dsm, block_starts(shop, plan))
    sequences = Sequences(entries, entries.copy(), entries.copy(), np.empty(len(entries), np.int64))
    reach = int(min(rng.choice(_REACHES) * model.mean_duration, walk.score.makespan))
    stream, temperature = new_stream(rng), _SEQUENCE_WARMTH * walk.temperature
    lay_down(shop, table, sequences, reach)
    for call in range(_SEQUENCE_CALLS):
        work = anneal_sequence(shop, table, sequences, reach, temperature, _WORK_PER_CALL, stream)
        walk.count(call == 0, work)
        yield
    for found in (sequences.best, sequences.current):
        start = found["start"][np.argsort(found["block"])]
        start = start[shop.operations["block"]] + table.offset
        plan = Plan(start, start + shop.modes["duration"][table.mode], table.mode)
        if justified := left_justified(model.shop, reversed_in_time(plan) if backward else plan):
            walk.offer(justified)
