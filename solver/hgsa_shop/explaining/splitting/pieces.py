"""Time cut at every edge of an operation's obstacles, so that it can be handled as arrays.

The machine, people and tools must all be free together, so the gaps of one cannot be counted ahead
of time, as `Gaps` counts those of a machine.
"""

import numpy as np

from hgsa_shop.explaining.splitting.obstacles import Obstacle, cut, edges_of
from hgsa_shop.model.time.intervals import Span, total
from hgsa_shop.model.time.spans import Flags, Ints
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.plans.plan import Plan

MOST_AHEAD = 100  # operations; to name a whole long queue for each order would be quadratic


class Pieces:
    def __init__(self, obstacles: list[Obstacle], asked: list[Span], first: int, last: int) -> None:
        spans = [(it, cut(it.edges, first, last)) for it in obstacles if len(it.edges)]
        self.obstacles = [it for it, edges in spans if len(edges)]
        layers = [cut(edges_of(asked), first, last), *(edges for _, edges in spans if len(edges))]
        self.edges = np.unique(np.concatenate([(first, last), *layers]))
        self.lengths = self.edges[1:] - self.edges[:-1]
        inside = np.array([it.searchsorted(self.edges[:-1], "right") for it in layers]) % 2 == 1
        self.asked: Flags = inside[0]
        self.covered: Flags = inside[1:]  # a row for each obstacle

    def ticks(self, blamed: Ints, lengths: Ints) -> list[int]:
        totals = np.zeros(len(self.obstacles), np.int64)
        np.add.at(totals, blamed, lengths * self.asked)
        return list(totals.tolist())


def spare_ticks(plan: Plan, operation: int, pieces: Pieces) -> Ints:
    """By how many working ticks a start in each piece would clear each obstacle."""
    pausing = [it.is_stop and not (it.booking and it.booking.setup_only) for it in pieces.obstacles]
    worked = np.append(0, np.cumsum(pieces.lengths * ~pieces.covered[pausing].any(0)))
    met = np.where(pieces.covered, worked[:-1], NEVER)
    # From its own changeover on, the machine is the operation's.
    of_the_machine = [not (it.is_stop or it.booking) for it in pieces.obstacles]
    met[of_the_machine, pieces.edges.searchsorted(plan.taken[operation]) :] = NEVER
    next_met = np.minimum.accumulate(met[:, ::-1], axis=1)[:, ::-1]

    work, changeover = total(plan.work(operation)), total(plan.changeover(operation))
    setup = max((it.end - it.start for it in plan.bookings[operation] if it.setup_only), default=0)

    def needed(obstacle: Obstacle) -> int:
        if obstacle.booking and obstacle.booking.setup_only:
            return setup
        if obstacle.is_stop:
            return setup if plan.shop.operations[operation].resumable else work
        return work if obstacle.booking else work + changeover

    spare: Ints = next_met - worked[:-1] - np.array([[needed(it)] for it in pieces.obstacles])
    return spare


def ahead_in(pieces: Pieces, row: int) -> list[tuple[int, int]]:
    if (queue := pieces.obstacles[row].queue) is None:
        return []
    begun = int(queue.start.searchsorted(pieces.edges[-1]))
    recent = slice(max(begun - MOST_AHEAD, 0), begun)
    filled = np.append(0, np.cumsum(pieces.lengths * pieces.covered[row]))
    until, since = (np.interp(it[recent], pieces.edges, filled) for it in (queue.end, queue.start))
    lengths = np.ceil(until - since).astype(np.int64)
    kept = lengths > 0
    return list(zip(queue.operation[recent][kept].tolist(), lengths[kept].tolist(), strict=True))
