"""When the batches of a lot are done, and when the next step needs them.

    turn   setup|--0--|--1--|--2--|        Batches count from 0. Each must be done when it is
    face                 |-0-|-1-|-2-|     needed, so the faster step here waits for the last.

The successor may set up only once it has the first batch.
"""

from hgsa_solver.kernels.jit import NEVER, Record, Records, inline, outline, record, subkernel
from hgsa_solver.timing.modes import start_to_do_by

# One batch from fixed or started work, and when it may be used.
HANDOVER = record(time="i8", batch="i4", count="i4")


@inline
def left_after(mode: Record, batch: int, count: int) -> int:
    """The working ticks that remain when the batch is done."""
    pieces = (count - 1 - batch) * (mode.duration - mode.lead_in) // count
    return int(pieces + (mode.lead_in if mode.mirrored and batch < count - 1 else 0))


@inline
def needed_after(mode: Record, batch: int, count: int) -> int:
    """The working ticks that it can do without the batch."""
    pieces = batch * (mode.duration - mode.lead_in) // count
    return int(pieces + (mode.lead_in if batch and not mode.mirrored else 0))


@subkernel
def overlap(count: int, first: Record, second: Record) -> int:
    """For how long the two can run together, if neither pauses."""
    sender, receiver = (second, first) if first.mirrored else (first, second)
    made, used = sender.duration - sender.lead_in, receiver.duration - receiver.lead_in
    by_the_first = (count - 1) * made // count
    by_the_rest = receiver.lead_in + (count - 1) * min(made, used) // count
    if by_the_rest > by_the_first:
        return int(by_the_first)
    return int(by_the_rest - _loses_a_tick(count, min(made, used), max(made, used)))


@inline
def _loses_a_tick(count: int, short: int, long: int) -> bool:
    """Whether rounding makes a batch in the middle the tightest, which it is by a tick at most.

    Two runs of 3 ticks in 4 batches could overlap by 2 for the first batch and for the last. But
    the second is done with 1 tick left, and needed after 0. This follows the two remainders.
    """
    began = (count - 1) * short % count
    if long - short > count - 2 - began:
        return False
    batches = min(count - 2, (count - 2 - began) // max(long - short, 1) if long > short else count)
    falling, rising, fall, rise = began, 0, short % count, long % count
    for batch in range(1, batches + 1):
        falling = falling - fall if falling >= fall else falling - fall + count
        rising = rising + rise if rising + rise < count else rising + rise - count
        if falling + rising > began + batch * (long - short):
            return True
        if rising == 0 and falling == began:
            break
    return False


@outline
def start_for_handovers(stops: Records, handovers: Records, mode: Record, pauses: bool) -> int:
    ready = -4 * NEVER
    for one in handovers:
        ready = max(ready, start_for_batch(stops, mode, one.batch, one.count, one.time, pauses))
    return ready


@subkernel
def start_for_batch(
    stops: Records, mode: Record, batch: int, count: int, arrival: int, pauses: bool
) -> int:
    work = needed_after(mode, batch, count)
    return start_to_do_by(stops, mode, arrival, work) if pauses and work else arrival - work
