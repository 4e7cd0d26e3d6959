"""Shares out the time in which an operation waits for its machine, people and tools at once."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.explaining.splitting.obstacles import Obstacle, Obstacles
from hgsa_shop.explaining.splitting.pieces import Pieces, ahead_in, spare_ticks
from hgsa_shop.model.time.intervals import Span, total
from hgsa_shop.plans.plan import Plan


class Blame(NamedTuple):
    obstacle: Obstacle
    ticks: int
    ahead: list[tuple[int, int]]  # other operations, each with how long it is in the way


def blame_pauses(obstacles: Obstacles, operation: int, pauses: list[Span]) -> list[Blame]:
    pieces = Pieces(obstacles.of_a_pause(operation), pauses, pauses[0][0], pauses[-1][1])
    if not pieces.obstacles:
        return []
    ticks = pieces.ticks(pieces.covered.argmax(0), pieces.lengths * pieces.covered.any(0))
    return [Blame(it, length, []) for it, length in zip(pieces.obstacles, ticks, strict=True)]


def blame_wait(
    plan: Plan, obstacles: Obstacles, operation: int, asked: list[Span]
) -> tuple[list[Blame], list[Span]]:
    """Why it could not start at the moments that are asked about, and when it could have."""
    begins, recent = obstacles.begins, obstacles.recent_from(operation)
    blames, chances = _blame_closely(plan, obstacles, operation, asked, recent)
    early = [(max(a, begins), b) for a, b in chances if max(a, begins) < b <= recent]
    queues = [blame for blame in blames if blame.obstacle.queue]
    if not (early and queues):
        return blames, chances
    # Far back in a long queue, all the working time goes to the queue that is the longest later.
    stops = blame_pauses(obstacles, operation, sorted(early))
    rest = total(early) - sum(blame.ticks for blame in stops)
    longest = max(queues, key=lambda blame: blame.ticks).obstacle
    too_soon = [(start, min(end, begins)) for start, end in chances if start < begins]
    later = [span for span in chances if span[1] > recent]
    return [*blames, *stops, Blame(longest, rest, [])], [*too_soon, *later]


def _blame_closely(
    plan: Plan, obstacles: Obstacles, operation: int, asked: list[Span], since: int
) -> tuple[list[Blame], list[Span]]:
    """Moments before `since` are handed back as they are."""
    first, last = max(min(asked)[0], since), plan.start[operation]
    if first >= last:
        return [], asked
    pieces = Pieces(obstacles.of_a_start(operation, first, last), asked, first, last)
    if not pieces.obstacles:
        return [], asked
    is_blocked, spare = pieces.covered.any(0), spare_ticks(plan, operation, pieces)
    usable = np.minimum(np.maximum(spare.min(0) + 1, 0), pieces.lengths) * ~is_blocked
    blamed = np.where(is_blocked, pieces.covered.argmax(0), spare.argmin(0))
    blames = [
        Blame(pieces.obstacles[row], ticks, ahead_in(pieces, row))
        for row, ticks in enumerate(pieces.ticks(blamed, pieces.lengths - usable))
        if ticks
    ]
    chances = np.flatnonzero(usable * pieces.asked)
    starts = pieces.edges[chances]
    too_soon = [(start, min(end, first)) for start, end in asked if start < first]
    return blames, [
        *too_soon,
        *zip(starts.tolist(), (starts + usable[chances]).tolist(), strict=True),
    ]
