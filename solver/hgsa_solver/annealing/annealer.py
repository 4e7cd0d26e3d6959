"""Anneals one offspring, giving each kind of move a share of the work that follows its success."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hgsa_solver.annealing.repacking import repack
from hgsa_solver.annealing.repair.moves import FIRST_SIZES, Repairer
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.moves import Tables, build_tables, resequence, retour
from hgsa_solver.knobs import G
from hgsa_solver.model.prices import Floats
from hgsa_solver.pool import Job

_REPAIR, _REPACK, _RESEQUENCE, _RETOUR = range(4)
_MEMORY = 0.9  # of a kind's record, from one of its turns to the next


@dataclass(frozen=True, eq=False)
class Experience:
    """What the moves have learnt. Each offspring works on a copy, and a generation pools them."""

    sizes: Floats
    gain: Floats  # of a recent turn of each kind
    work: Floats
    tables: Tables | None

    @staticmethod
    def none(tables: Tables | None) -> "Experience":
        return Experience(FIRST_SIZES, np.zeros(4), np.full(4, 1e6), tables)

    @staticmethod
    def pooled(all: Sequence["Experience"]) -> "Experience":
        sizes, gain, work = ([getattr(one, name) for one in all] for name in ("sizes", "gain", "work"))
        return Experience(np.mean(sizes, 0), np.mean(gain, 0), np.mean(work, 0), all[0].tables)

    def copy(self) -> "Experience":
        return Experience(self.sizes.copy(), self.gain.copy(), self.work.copy(), self.tables)


def anneal(
    walk: Walk, repairer: Repairer, experience: Experience, moves: int, enough: Callable[[Walk], bool]
) -> Job[None]:
    tables = experience.tables
    while walk.shortest > walk.bound and walk.moves < moves and not enough(walk):
        kind = _draw_kind(experience, walk.rng)
        shortest, work = walk.shortest, walk.work
        if kind == _REPAIR:
            repairer.improve(walk, moves - walk.moves)
        elif kind == _REPACK:
            yield from repack(walk)
        elif tables and tables.line and kind == _RETOUR:
            yield from retour(walk, tables.line, tables.forward.mode)
        elif tables:
            yield from resequence(walk, tables)
        experience.gain[kind] += (1 - _MEMORY) * (shortest - walk.shortest - experience.gain[kind])
        experience.work[kind] += (1 - _MEMORY) * (walk.work - work - experience.work[kind])
        yield


def _draw_kind(experience: Experience, rng: np.random.Generator) -> int:
    """Each kind has a share by the problem's structure, and as much again is won by its gains."""
    tables = experience.tables
    share = np.array(G.get("s0", (0.95, 0.05, 0, 0)) if not tables else (0.1, 0.02, 0.1, 0.8) if tables.line else G.get("s1", (0.45, 0.02, 0.5, 0)))
    rate = experience.gain / experience.work
    share = share + G.get("ad", 1) * rate / (rate.sum() + G.get("eps", 1e-8))
    odds = (share / experience.work).cumsum()
    return int(odds.searchsorted(rng.random() * odds[-1], side="right"))
