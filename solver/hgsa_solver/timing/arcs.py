"""The rules of time between an operation and its successor. No other kernel reads the waits.

    earlier  =======|--- least ---|
                    |-------- longest --------|
    later                     may_start   must_start

`must_end` and `may_end` are their inverses. Each is monotone, and times may count from anywhere.
These four wait for the whole lot. Functions that are given the modes know of transfer batches too.
"""

from hgsa_solver.kernels.jit import NEVER, Record, Records, inline, outline, record
from hgsa_solver.timing.batches import left_after, needed_after, overlap, start_for_batch
from hgsa_solver.timing.modes import done_at, start_to_do_by

# The operation is at its other end. An arc with several batches has no longest wait.
ARC = record(least="i8", longest="i8", operation="i4", batches="i4")


@inline
def may_follow(
    stops: Records, arc: Record, first: Record, start: int, end: int, second: Record
) -> int:
    """The later one's earliest start in the mode `second`, as that is staffed."""
    if arc.batches > 1:
        return start_in_batches(stops, arc, first, start, end, second, second.pauses)
    return may_start(arc, end)


@inline
def start_to_start(arc: Record, first: Record, second: Record) -> int:
    """The least time between their starts, if neither pauses."""
    together = overlap(arc.batches, first, second) if arc.batches > 1 else 0
    return may_start(arc, first.duration) - together


@inline
def may_start(arc: Record, end: int) -> int:
    """The later one's earliest start, if the earlier one ends at `end`."""
    return int(end + arc.least)


@inline
def must_end(arc: Record, start: int) -> int:
    """The earlier one's latest end, if the later one starts at `start`."""
    return int(start - arc.least)


@inline
def is_limited(arc: Record) -> bool:
    """If it is not, `must_start` and `may_end` lie beyond any plan."""
    return bool(arc.longest != NEVER)


@inline
def must_start(arc: Record, end: int) -> int:
    return int(end + arc.longest)


@inline
def may_end(arc: Record, start: int) -> int:
    return int(start - arc.longest)


@inline
def is_kept(arc: Record, end: int, start: int) -> bool:
    return bool(arc.least <= start - end <= arc.longest)


@outline
def start_in_batches(
    stops: Records, arc: Record, first: Record, start: int, end: int, second: Record, pauses: bool
) -> int:
    """The second's earliest start. Unless it `pauses`, that holds whatever its hours are."""
    count, ran_through = arc.batches, end - start == first.duration
    if ran_through:
        ready, work = may_start(arc, end), overlap(count, first, second)
        if not pauses or work == 0 or start_to_do_by(stops, second, ready, work) == ready - work:
            return int(ready - work)
    ready = -4 * NEVER
    for batch in range(count):
        done = done_at(stops, first, start, first.duration - left_after(first, batch, count))
        arrival = may_start(arc, done)
        ready = max(ready, start_for_batch(stops, second, batch, count, arrival, pauses))
    return int(ready)


@outline
def latest_in_batches(
    stops: Records, arc: Record, first: Record, second: Record, start: int
) -> int:
    """The inverse of `start_in_batches`: the first's latest start, if the second has this one."""
    count, latest = arc.batches, 4 * NEVER
    if not (first.pauses or second.pauses):
        return must_end(arc, start) + overlap(count, first, second) - int(first.duration)
    for batch in range(count):
        worked = needed_after(second, batch, count)
        needed = done_at(stops, second, start, worked + 1) - 1 if worked else start
        work = first.duration - left_after(first, batch, count)
        latest = min(latest, start_to_do_by(stops, first, must_end(arc, needed), work))
    return latest
