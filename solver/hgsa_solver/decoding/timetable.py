"""When each machine and resource is busy, while a chromosome is being decoded.

A machine with one place has a sorted list of spans, with neighbours that touch merged. One with
several has a profile: spans that cover all time, each with the number of places that are taken.
So has every resource. A furnace has a span for each load, with its size.
"""

import mmap
from typing import NamedTuple

import numpy as np

from hgsa_solver.arrays.shop import Plan, Shop
from hgsa_solver.kernels.jit import NEVER, NONE, Record, Records, inline, outline, record, subkernel
from hgsa_solver.timing.changeovers import changeover
from hgsa_solver.timing.modes import earliest_start, end_of, ready_for
from hgsa_solver.timing.stops import first_ending_after

_SPAN = record(start="i8", end="i8", opening="i4", closing="i4", load="i8")  # modes at its two ends
_ROW = record(
    first="i8",  # the machine's spans
    end="i8",
    changed_from="i8",  # since the last copy
    capacity="i8",  # 0 if it has room for everything
    room="i4",  # in a load
    has_profile="?",
)
_MAPPED_FROM = 1 << 17  # spans


class Timetable(NamedTuple):
    rows: Records  # of each machine, and then of each resource
    spans: Records


def empty_timetable(shop: Shop) -> Timetable:
    rows, count = np.zeros(len(shop.machines) + len(shop.resources), _ROW), len(shop.machines)
    rows["capacity"][:count] = shop.machines["capacity"] * shop.machines["limited"]
    rows["room"][:count], has_profile = shop.machines["room"], rows["capacity"] > 1
    room = np.bincount(shop.modes["machine"], minlength=len(rows)) * (1 + has_profile) + 1
    rows["capacity"][count:], has_profile[count:] = shop.resources["capacity"], True
    room[count:], rows["has_profile"] = 2 * shop.resources["users"] + 3, has_profile
    rows["first"] = rows["changed_from"] = np.cumsum(room) - room
    rows["end"] = rows["first"] + has_profile
    if room[count:].sum() < _MAPPED_FROM:
        spans = np.empty(room.sum(), _SPAN)
    else:  # each has room for all that it might get, and NumPy's huge pages would make that real
        spans = np.frombuffer(mmap.mmap(-1, int(room.sum()) * _SPAN.itemsize), _SPAN)
    spans[rows["first"]] = (-4 * NEVER, 4 * NEVER, 0, 0, 0)
    return Timetable(rows, spans)


@subkernel
def copy_changes(source: Timetable, target: Timetable) -> None:
    """Make two timetables equal again, whichever has changed since they last were."""
    for machine in range(len(source.rows)):
        row, other = source.rows[machine], target.rows[machine]
        for index in range(min(row.changed_from, other.changed_from), row.end):
            target.spans[index] = source.spans[index]
        other.end = other.changed_from = row.changed_from = row.end


@inline
def mark_all_changed(timetable: Timetable) -> None:
    for row in timetable.rows:
        row.changed_from = row.first


@inline
def next_gap(
    shop: Shop, spans: Records, row: Record, mode: Record, start: int, patience: int
) -> tuple[int, int]:
    """The earliest start on a machine with one place, and the changeover time that it adds.

    After `patience` gaps in vain it skips half of the rest, or decoding would be quadratic.
    """
    stops, pairs, modes, high = shop.stops, shop.pairs, shop.modes, row.end
    index = high
    if high > row.first and spans[high - 1].end > start:
        index = first_ending_after(spans, row.first, high - 1, start)
    leap_at = index + patience
    while True:
        if index == high or spans[index].start >= start + mode.duration:
            fitted, follows = start, mode.changes_over and index > row.first
            if follows:
                last = spans[index - 1]
                fitted = max(start, ready_for(stops, pairs, modes[last.closing], last.end, mode))
            fitted = earliest_start(stops, mode, fitted)
            if index == high:
                break
            end = end_of(stops, mode, fitted)
            if end <= spans[index].start and (
                ready_for(stops, pairs, mode, end, modes[spans[index].opening])
                <= spans[index].start
            ):
                break
        if index == leap_at:
            index += (high - index) // 2
            leap_at = index + patience
        start = spans[index].end
        index += 1
    added = changeover(pairs, modes[spans[index - 1].closing], mode) if follows else 0
    if mode.changes_over and index < high:
        following = modes[spans[index].opening]
        added += changeover(pairs, mode, following)
        added -= changeover(pairs, modes[spans[index - 1].closing], following) if follows else 0
    return fitted, added


@inline
def next_place(
    stops: Records,
    spans: Records,
    row: Record,
    mode: Record,
    start: int,
    length: int,
    taken: int,
    patience: int,
) -> int:
    """The earliest start in a profile, if `taken` more places are not to be had. A place is wanted
    for `length`, or to the mode's end if that is 0."""
    index = first_ending_after(spans, row.first, row.end, start)
    full, misses = row.capacity - taken, 0
    while True:
        start = earliest_start(stops, mode, start)
        end = start + length if length else end_of(stops, mode, start)
        while spans[index].end <= start:
            index += 1
        while spans[index].load < full:
            if spans[index].end >= end:
                return start
            index += 1
        misses += 1
        if misses == patience:
            index, misses = index + (row.end - 1 - index) // 2, 0
        start = spans[index].end


@inline
def busy_until(spans: Records, row: Record) -> int:
    if row.end == row.first:
        return -NEVER
    return int(spans[row.end - 1].start if row.has_profile else spans[row.end - 1].end)


@inline
def resource_row(shop: Shop, timetable: Timetable, resource: int) -> Record:
    return timetable.rows[len(shop.machines) + resource]


@inline
def book(shop: Shop, timetable: Timetable, plan: Plan, operation: int) -> None:
    """Take all that the operation holds, for the time that the plan gives it."""
    (rows, spans), mode = timetable, plan.mode[operation]
    row = rows[shop.modes[mode].machine]
    if shop.modes[mode].recipe != NONE:
        _add_to_load(shop.modes, spans, row, mode, plan.start[operation], plan.end[operation])
    else:
        _occupy(spans, row, mode, plan.start[operation], plan.end[operation], 1)
    if shop.traits.has_needs:
        hold_crew(shop, timetable, plan, operation, 1)


@subkernel
def hold_crew(shop: Shop, timetable: Timetable, plan: Plan, operation: int, sign: int) -> None:
    """With a `sign` of -1 it lets go again."""
    mode, start = shop.modes[plan.mode[operation]], plan.start[operation]
    for index in range(mode.needs):
        need = shop.needs[mode.first_need + index]
        row = resource_row(shop, timetable, plan.crew[operation, index])
        end = start + mode.setup if need.setup_only else plan.end[operation]
        _occupy(timetable.spans, row, 0, start, end, sign * need.amount)


@outline
def _add_to_load(
    modes: Records, spans: Records, row: Record, mode: int, start: int, end: int
) -> None:
    index = first_ending_after(spans, row.first, row.end, start)
    load, row.changed_from = spans[index], min(row.changed_from, index)
    if index == row.end or load.start != start:
        _duplicate(spans, row, index)
        load.start, load.end, load.load = start, end, 0
    if load.load == 0 or not modes[mode].fixed:  # a load is fixed only if all in it is
        load.opening = load.closing = mode
    load.load += modes[mode].size


@subkernel
def _occupy(spans: Records, row: Record, mode: int, start: int, end: int, amount: int) -> None:
    if row.capacity == 0 or start == end:
        return
    index = row.end
    if index > row.first and spans[index - 1].end > start:
        index = first_ending_after(spans, row.first, index - 1, start)
    row.changed_from = min(row.changed_from, max(index - 1, row.first))
    if row.has_profile:
        _raise_profile(spans, row, index, start, end, amount)
        return
    meets_earlier = index > row.first and spans[index - 1].end == start
    meets_later = index < row.end and spans[index].start == end
    if meets_earlier and meets_later:
        _merge_with_next(spans, row, index - 1)
    elif meets_earlier:
        spans[index - 1].end, spans[index - 1].closing = end, mode
    elif meets_later:
        spans[index].start, spans[index].opening = start, mode
    else:
        _duplicate(spans, row, index)
        span = spans[index]
        span.start, span.end, span.opening, span.closing = start, end, mode, mode


@inline
def _raise_profile(
    spans: Records, row: Record, index: int, start: int, end: int, amount: int
) -> None:
    if spans[index].start < start:
        _duplicate(spans, row, index)
        spans[index].end = spans[index + 1].start = start
        index += 1
    first = index
    while spans[index].end < end:
        spans[index].load += amount
        index += 1
    if spans[index].end > end:
        _duplicate(spans, row, index)
        spans[index].end = spans[index + 1].start = end
    spans[index].load += amount
    if spans[index].load == spans[index + 1].load:
        _merge_with_next(spans, row, index)
    if spans[first - 1].load == spans[first].load:
        _merge_with_next(spans, row, first - 1)


@inline
def _duplicate(spans: Records, row: Record, index: int) -> None:
    for later in range(row.end, index, -1):
        spans[later] = spans[later - 1]
    row.end += 1


@inline
def _merge_with_next(spans: Records, row: Record, index: int) -> None:
    spans[index].end, spans[index].closing = spans[index + 1].end, spans[index + 1].closing
    row.end -= 1
    for later in range(index + 1, row.end):
        spans[later] = spans[later + 1]
