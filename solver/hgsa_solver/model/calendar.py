"""When machines are down, and how work fits around that."""

from typing import NamedTuple

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.jit import NONE, Records, inline, kernel, record

INTERVAL = record(start="i8", end="i8")

# The two links lead to the nearest stop with a wider gap after it, or before it, than this one
# has. They let a long operation pass any number of narrow gaps in a few steps.
_STOP = record(start="i8", end="i8", wider_after="i8", wider_before="i8")


class Calendar(NamedTuple):
    """Machine m is down during `stops[first[m] : first[m + 1]]`, which are sorted and disjoint."""

    first: Ints
    stops: Records


def new_calendar(first: Ints, start: Ints, end: Ints) -> Calendar:
    stops = np.zeros(len(start), _STOP)
    stops["start"], stops["end"] = start, end
    calendar = Calendar(first, stops)
    _link_gaps(calendar)
    return calendar


def mirrored_calendar(calendar: Calendar) -> Calendar:
    first, stops = calendar
    machine = np.repeat(np.arange(len(first) - 1), np.diff(first))
    reverse = first[machine] + first[machine + 1] - 1 - np.arange(len(stops))
    return new_calendar(first, -stops["end"][reverse], -stops["start"][reverse])


@inline
def _gap_after(stops: Records, index: int) -> int:
    return int(stops[index + 1].start - stops[index].end)


@kernel
def _link_gaps(calendar: Calendar) -> None:
    stops = calendar.stops
    for machine in range(len(calendar.first) - 1):
        first, last = calendar.first[machine], calendar.first[machine + 1] - 1
        for index in range(last - 1, first - 1, -1):
            wider = index + 1
            while wider < last and _gap_after(stops, wider) <= _gap_after(stops, index):
                wider = stops[wider].wider_after
            stops[index].wider_after = wider
        for index in range(first + 1, last + 1):
            wider = index - 1
            while wider > first and _gap_after(stops, wider - 1) <= _gap_after(stops, index - 1):
                wider = stops[wider].wider_before
            stops[index].wider_before = wider


@inline
def first_ending_after(intervals: Records, low: int, high: int, moment: int) -> int:
    """The first of the sorted `intervals[low:high]` that ends after `moment`, or `high`."""
    while low < high:
        middle = (low + high) >> 1
        if intervals[middle].end > moment:
            high = middle
        else:
            low = middle + 1
    return low


@inline
def _stop_in_the_way(calendar: Calendar, machine: int, start: int, duration: int) -> int:
    """The first stop that the work would overlap, or NONE."""
    if duration == 0:
        return NONE
    stops, low, high = calendar.stops, calendar.first[machine], calendar.first[machine + 1]
    index = first_ending_after(stops, low, high, start)
    return index if index < high and stops[index].start < start + duration else NONE


@inline
def next_fit(calendar: Calendar, machine: int, start: int, duration: int) -> int:
    """The earliest start, from `start` on, that avoids downtime."""
    stops, index = calendar.stops, _stop_in_the_way(calendar, machine, start, duration)
    if index == NONE:
        return start
    while index < calendar.first[machine + 1] - 1 and _gap_after(stops, index) < duration:
        index = stops[index].wider_after
    return int(stops[index].end)


@inline
def previous_fit(calendar: Calendar, machine: int, start: int, duration: int) -> int:
    """The latest start, up to `start`, that avoids downtime."""
    stops, index = calendar.stops, _stop_in_the_way(calendar, machine, start, duration)
    if index == NONE:
        return start
    while index > calendar.first[machine] and _gap_after(stops, index - 1) < duration:
        index = stops[index].wider_before
    return int(stops[index].start - duration)
