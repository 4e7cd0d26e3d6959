"""Runs the whole-block annealers on a walk."""

from dataclasses import dataclass

import numpy as np

from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.collisions import Collisions, fits_in_a_table, tabulate
from hgsa_solver.annealing.whole_blocks.sequence import ENTRY, Sequences, anneal_sequence, lay_down
from hgsa_solver.annealing.whole_blocks.tour import Line, anneal_tour, as_line
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.orders import left_justified
from hgsa_solver.instance import Ints
from hgsa_solver.kernels.jit import Records
from hgsa_solver.kernels.randomness import new_stream
from hgsa_solver.knobs import G
from hgsa_solver.model.shop import Plan, block_starts, ends
from hgsa_solver.pool import Job
from hgsa_solver.preparation import Model

_LONG_BLOCK = 4  # operations, on average
_TOUR_TRIALS = 200_000
_WORK_PER_TURN = 1_000_000


@dataclass(frozen=True, eq=False)
class Tables:
    forward: Collisions
    backward: Collisions
    line: Line | None


def has_long_blocks(model: Model) -> bool:
    shop = model.shop
    long_blocks = len(shop.blocks) >= 3 and len(shop.operations) >= G.get("long", 2) * len(shop.blocks)
    return long_blocks and fits_in_a_table(shop, model.layout.workable_mode)


def build_tables(model: Model, plan: Plan) -> Job[Tables | None]:
    forward = yield from tabulate(model.shop, plan)
    backward = forward and (yield from tabulate(model.mirror, _reversed(model, plan)))
    return Tables(forward, backward, as_line(forward)) if forward and backward else None


def retour(walk: Walk, line: Line, mode: Ints) -> Job[None]:
    model = walk.model
    tour = np.append(np.argsort(block_starts(model.shop, walk.plan)), len(model.shop.blocks))
    best, stream = tour.copy(), new_stream(walk.rng)
    anneal_tour(line, tour, np.argsort(tour), best, float(walk.temperature * G.get("tt", 1)), _TOUR_TRIALS, stream)
    for found in (best, tour):
        place = (np.argsort(found)[:-1] - found.argmax()) % len(found)
        walk.offer((yield from decode(model.shop, code(model.dsm, place), mode)))
    walk.moves += 1
    walk.work += _WORK_PER_TURN


def resequence(walk: Walk, tables: Tables) -> Job[None]:
    model, rng = walk.model, walk.rng
    backward = bool(rng.integers(2))
    shop, table = (model.mirror, tables.backward) if backward else (model.shop, tables.forward)
    plan = _reversed(model, walk.plan) if backward else walk.plan
    table = table._replace(shapes=table.shapes.copy())
    np.maximum(table.shapes["release"], -walk.makespan, out=table.shapes["release"])
    entries = np.zeros(len(shop.blocks), ENTRY)
    entries["block"] = code(model.reverse_dsm if backward else model.dsm, block_starts(shop, plan))
    sequences = Sequences(entries, entries.copy(), entries.copy(), np.empty(len(entries), np.int64))
    reach = int(rng.choice(G.get("reach", (0, 4, 1000))) * model.mean_duration)
    stream = new_stream(rng)
    lay_down(shop, table, sequences, reach)
    for _ in range(G.get("turns", 3)):
        walk.work += anneal_sequence(shop, table, sequences, reach, walk.temperature * G.get("ts", 1), _WORK_PER_TURN, stream)
        yield
    for found in (sequences.best, sequences.current):
        plan = _plan_of(model, table, found)
        if justified := left_justified(model.shop, _reversed(model, plan) if backward else plan):
            walk.offer(justified)
    walk.moves += 1


def _plan_of(model: Model, table: Collisions, entries: Records) -> Plan:
    start = np.empty(len(entries), np.int64)
    start[entries["block"]] = entries["start"]
    return Plan(start[model.shop.operations["block"]] + table.offset, table.mode)


def _reversed(model: Model, plan: Plan) -> Plan:
    return Plan(-ends(model.shop, plan), plan.mode)
