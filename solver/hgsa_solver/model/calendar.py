"""Fitting work around downtime."""

from hgsa_solver.kernels.jit import Records, inline
from hgsa_solver.model.shop import Calendar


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
def next_gap(intervals: Records, low: int, high: int, start: int, duration: int) -> int:
    """The earliest start, from `start` on, that overlaps none of `intervals[low:high]`."""
    index = first_ending_after(intervals, low, high, start)
    while index < high and intervals[index].start < start + duration:
        start = intervals[index].end
        index += 1
    return start


@inline
def next_fit(calendar: Calendar, machine: int, start: int, duration: int) -> int:
    """The earliest start, from `start` on, that avoids downtime."""
    if duration == 0:
        return start
    low, high = calendar.first[machine], calendar.first[machine + 1]
    return next_gap(calendar.stops, low, high, start, duration)


@inline
def previous_fit(calendar: Calendar, machine: int, start: int, duration: int) -> int:
    """The latest start, up to `start`, that avoids downtime."""
    if duration == 0:
        return start
    stops, low, high = calendar.stops, calendar.first[machine], calendar.first[machine + 1]
    index = min(first_ending_after(stops, low, high, start + duration), high - 1)
    while index >= low and stops[index].end > start:
        start = min(start, stops[index].start - duration)
        index -= 1
    return start
