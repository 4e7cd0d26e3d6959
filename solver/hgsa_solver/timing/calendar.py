"""When machines stand still, and how work fits around that.

All calendars lie in one array of stops, and a calendar is the index of its header there. Its stops
follow, sorted and disjoint, and then one that never comes, so that no search runs off the end.
"""

from collections.abc import Sequence

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.jit import NEVER, NONE, Records, inline, kernel, record, subkernel

_STOP = record(
    start="i8",  # in a header: where the first bucket starts
    end="i8",  # in a header: the base 2 logarithm of a bucket's length
    worked="i8",  # `start`, less all the time lost before it; in a header: the number of stops
    bucket="i4",  # in the n-th stop: the first stop that ends after the n-th bucket's start
    # The nearest stops with a wider gap after them, or before them, than this one has. They let a
    # long operation pass any number of narrow gaps in a few steps.
    wider_after="i4",
    wider_before="i4",
)
_END_OF_TIME = 4 * NEVER
_NEAR = 4  # stops that are tried one by one, before a binary search


def pack_calendars(calendars: Sequence[Ints]) -> tuple[Records, Ints]:
    """The stops of these rows of (start, end), and each one's calendar."""
    sizes = np.array([len(rows) + 2 for rows in calendars], np.int64)
    headers = np.cumsum(sizes) - sizes
    stops = np.zeros(sizes.sum(), _STOP)
    for header, rows in zip(headers.tolist(), calendars, strict=True):
        own = stops[header + 1 :][: len(rows)]
        own["start"], own["end"] = rows.T
    stops["worked"][headers] = sizes - 2
    _index(stops)
    return stops, headers


def mirrored_rows(rows: Ints) -> Ints:
    return -rows[::-1, ::-1]


@kernel
def _index(stops: Records) -> None:
    header = 0
    while header < len(stops):
        count = stops[header].worked
        first, last = header + 1, header + count
        stops[last + 1].start = stops[last + 1].end = _END_OF_TIME
        origin, shift = stops[first].start, 0
        while (stops[last].end - origin) >> shift >= count:
            shift += 1
        stops[header].start, stops[header].end = origin, shift
        lost, found = 0, first
        for index in range(first, last + 2):
            stops[index].worked = stops[index].start - lost
            lost += stops[index].end - stops[index].start
            while stops[found].end <= origin + ((index - first) << shift):
                found += 1
            stops[index].bucket = found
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
        header = last + 2


@inline
def _gap_after(stops: Records, index: int) -> int:
    return int(stops[index + 1].start - stops[index].end)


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
def next_stop(stops: Records, calendar: int, moment: int) -> int:
    """The first stop that ends after `moment`. A bucket holds about one, so this is quick."""
    header = stops[calendar]
    bucket = calendar + 1 + min(max(moment - header.start, 0) >> header.end, header.worked - 1)
    return first_ending_after(stops, stops[bucket].bucket, stops[bucket + 1].bucket, moment)


@subkernel
def next_fit(stops: Records, calendar: int, start: int, length: int) -> int:
    """The earliest start, from `start` on, of `length` working ticks with no stop among them."""
    index = next_stop(stops, calendar, start)
    if stops[index].start >= start + length:
        return start
    while _gap_after(stops, index) < length:
        index = stops[index].wider_after
    return int(stops[index].end)


@subkernel
def previous_fit(stops: Records, calendar: int, start: int, length: int) -> int:
    """The latest such start, up to `start`."""
    index = next_stop(stops, calendar, start)
    if stops[index].start >= start + length:
        return start
    while index > calendar + 1 and _gap_after(stops, index - 1) < length:
        index = stops[index].wider_before
    return int(stops[index].start - length)


@subkernel
def working_time(stops: Records, calendar: int, moment: int) -> int:
    """A clock that stands still during stops, and agrees with the real one before the first."""
    stop = stops[next_stop(stops, calendar, moment)]
    return int(stop.worked - max(stop.start - moment, 0))


@inline
def work_between(stops: Records, calendar: int, start: int, end: int) -> int:
    """The calendar may be NONE."""
    if calendar == NONE:
        return end - start
    return working_time(stops, calendar, end) - working_time(stops, calendar, start)


@subkernel
def after_work(stops: Records, calendar: int, start: int, work: int) -> int:
    """The first moment by which `work` working ticks have passed since `start`."""
    index = next_stop(stops, calendar, start)
    room = max(stops[index].start - start, 0)
    if work <= room:
        return start + work
    target, last = stops[index].worked - room + work, calendar + stops[calendar].worked + 1
    near = min(index + _NEAR, last)
    stop = stops[
        _reaching(stops, index + 1, near if stops[near].worked >= target else last, target)
    ]
    return int(stop.start - (stop.worked - target))


@subkernel
def before_work(stops: Records, calendar: int, end: int, work: int) -> int:
    """The last moment from which `work` working ticks pass by `end`."""
    if work == 0:
        return end
    index = next_stop(stops, calendar, end)
    target, first = stops[index].worked - max(stops[index].start - end, 0) - work, calendar + 1
    near = max(index - _NEAR, first)
    stop = stops[
        _reaching(stops, near if stops[near].worked <= target else first, index, target + 1)
    ]
    return int(stop.start - (stop.worked - target))


@inline
def _reaching(stops: Records, low: int, high: int, worked: int) -> int:
    """The first stop, up to `high`, that starts when the working clock shows `worked` or more."""
    while low < high:
        middle = (low + high) >> 1
        if stops[middle].worked >= worked:
            high = middle
        else:
            low = middle + 1
    return low
