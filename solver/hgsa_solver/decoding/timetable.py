"""When each machine is busy, while a chromosome is being decoded."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.jit import Records, inline
from hgsa_solver.model.calendar import INTERVAL, first_ending_after
from hgsa_solver.model.shop import Shop, machine_count

_GAPS_PER_LOOK = 32


class Timetable(NamedTuple):
    """Machine m is busy during `busy[first[m] : end[m]]`: sorted, with neighbours merged."""

    first: Ints
    end: Ints
    busy: Records


def empty_timetable(shop: Shop) -> Timetable:
    room = np.bincount(shop.modes["machine"], minlength=machine_count(shop))
    first = np.cumsum(room) - room
    return Timetable(first, first.copy(), np.empty(len(shop.modes), INTERVAL))


@inline
def next_free(timetable: Timetable, machine: int, start: int, duration: int) -> int:
    """`start` if the machine is free then. Otherwise the next gap that is long enough, or, to keep
    the call short, a moment on the way to it."""
    busy, high = timetable.busy, timetable.end[machine]
    index = first_ending_after(busy, timetable.first[machine], high, start)
    high = min(high, index + _GAPS_PER_LOOK)
    while index < high and busy[index].start < start + duration:
        start = busy[index].end
        index += 1
    return start


@inline
def occupy(timetable: Timetable, machine: int, start: int, end: int) -> None:
    busy, low, high = timetable.busy, timetable.first[machine], timetable.end[machine]
    index = first_ending_after(busy, low, high, start)
    meets_earlier = index > low and busy[index - 1].end == start
    meets_later = index < high and busy[index].start == end
    if meets_earlier and meets_later:
        busy[index - 1].end = busy[index].end
        for later in range(index + 1, high):
            busy[later - 1] = busy[later]
        timetable.end[machine] -= 1
    elif meets_earlier:
        busy[index - 1].end = end
    elif meets_later:
        busy[index].start = start
    else:
        for later in range(high, index, -1):
            busy[later] = busy[later - 1]
        busy[index].start, busy[index].end = start, end
        timetable.end[machine] += 1
