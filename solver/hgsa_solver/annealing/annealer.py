"""Anneals one offspring, turn by turn, with whichever kinds of move suit the problem."""

from collections.abc import Callable
from functools import cached_property

from hgsa_solver.annealing.experience import Experience
from hgsa_solver.annealing.launching import Launcher
from hgsa_solver.annealing.menu import Kind
from hgsa_solver.annealing.redispatching import redispatch
from hgsa_solver.annealing.reinsertion.move import Reinserter
from hgsa_solver.annealing.relisting.sweep import Relister
from hgsa_solver.annealing.repacking import repack
from hgsa_solver.annealing.repair.repairer import Repairer
from hgsa_solver.annealing.squeezing.squeezer import Squeezer
from hgsa_solver.annealing.tabu.searching import TabuSearch
from hgsa_solver.annealing.tabu.sweeping import SectionSearch
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.tour import Line
from hgsa_solver.annealing.whole_blocks.touring import retour
from hgsa_solver.kernels.pool import Job, unless
from hgsa_solver.model.prices import Floats


class Annealer:
    """Each kind of move gets its working memory when it is first drawn."""

    def __init__(
        self,
        walk: Walk,
        line: Line | None,
        experience: Experience,
        squeezer: Squeezer | None = None,
    ) -> None:
        """With no squeezer, the repair has its share."""
        self._walk, self._line, self._experience = walk, line, experience
        self._squeezer = squeezer

    @cached_property
    def repairer(self) -> Repairer:
        return Repairer(self._walk, self._experience.sizes)

    @cached_property
    def _reinserter(self) -> Reinserter:
        return Reinserter(self._walk)

    @cached_property
    def _relister(self) -> Relister:
        return Relister(self._walk)

    @cached_property
    def _tabu_search(self) -> TabuSearch:
        return TabuSearch(self._walk)

    @cached_property
    def _section_search(self) -> SectionSearch:
        return SectionSearch(self._walk)

    @cached_property
    def _launcher(self) -> Launcher:
        return Launcher(self._walk)

    def anneal(
        self,
        shares: Floats,
        moves: int,
        effort_is_spent: Callable[[], bool],
        must_stop: Callable[[], bool],
    ) -> Job[None]:
        """Go on until the walk has made `moves` or met the bound. A spent effort ends no turn."""
        walk, model = self._walk, self._walk.model
        if self._squeezer is None:
            shares = shares.copy()
            shares[Kind.REPAIR] += shares[Kind.SQUEEZE]
            shares[Kind.SQUEEZE] = 0
        while not walk.is_optimal and walk.moves < moves and not must_stop():
            kind, best, work = (
                self._experience.draw_kind(shares, walk.rng),
                walk.best_score,
                walk.work,
            )
            yield from unless(must_stop, self.turn(kind, moves - walk.moves))
            gain = max(best.cost - walk.best_score.cost, 0) / model.mean_weight
            gain = gain or max(best.makespan - walk.best_score.makespan, 0)
            self._experience.note(kind, gain / model.mean_duration, walk.work - work)
            if effort_is_spent():
                return
            yield

    def turn(self, kind: Kind, moves: int) -> Job[None]:
        walk = self._walk
        if kind == Kind.REPAIR:
            self.repairer.improve(moves)
        elif kind == Kind.REINSERT:
            self._reinserter.improve(moves)
        elif kind == Kind.TABU:
            self._tabu_search.improve(moves)
        elif kind == Kind.TABU_IN_SECTIONS:
            self._section_search.improve(moves)
        elif kind == Kind.RELAUNCH:
            self._launcher.improve(moves)
        elif kind == Kind.RELIST:
            yield from self._relister.improve(moves)
        elif kind == Kind.REDISPATCH:
            yield from redispatch(walk)
        elif kind == Kind.REPACK:
            yield from repack(walk)
        elif kind == Kind.SQUEEZE and self._squeezer:
            yield from self._squeezer.improve(walk, moves)
        elif self._line:
            yield from retour(walk, self._line)
