"""Anneals one offspring, turn by turn, with whichever kinds of move suit the problem."""

from collections.abc import Callable

from hgsa_solver.annealing.experience import Experience, Kind
from hgsa_solver.annealing.repacking import repack
from hgsa_solver.annealing.repair.repairer import Repairer
from hgsa_solver.annealing.walk import Walk
from hgsa_solver.annealing.whole_blocks.moves import resequence, retour
from hgsa_solver.annealing.whole_blocks.tables import Tables
from hgsa_solver.kernels.pool import Job, unless


def anneal(
    walk: Walk,
    repairer: Repairer,
    tables: Tables | None,
    experience: Experience,
    moves: int,
    effort_is_spent: Callable[[], bool],
    must_stop: Callable[[], bool],
) -> Job[None]:
    """Go on until the walk has made `moves` or met the bound. A spent effort lets a turn end."""
    while walk.shortest > walk.bound and walk.moves < moves and not must_stop():
        kind, shortest, work = experience.draw_kind(tables, walk.rng), walk.shortest, walk.work
        if kind == Kind.REPAIR:
            repairer.improve(moves - walk.moves)
        elif kind == Kind.REPACK:
            yield from unless(must_stop, repack(walk))
        elif kind == Kind.RETOUR and tables and tables.line:
            yield from unless(must_stop, retour(walk, tables.line, tables.forward.mode))
        elif tables:
            yield from unless(must_stop, resequence(walk, tables))
        gain = (shortest - walk.shortest) / max(walk.model.mean_duration, 1)
        experience.note(kind, gain, walk.work - work)
        if effort_is_spent():
            return
        yield
