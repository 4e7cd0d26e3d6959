"""When each machine is busy, while a chromosome is being decoded."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.instance import Ints
from hgsa_solver.kernels.jit import Records, inline
from hgsa_solver.model.calendar import first_ending_after, next_gap
from hgsa_solver.model.shop import INTERVAL, Shop, machine_count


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
    low, high = timetable.first[machine], timetable.end[machine]
    return next_gap(timetable.busy, low, high, start, duration)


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
