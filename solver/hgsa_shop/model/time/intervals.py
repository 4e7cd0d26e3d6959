"""Lists of half-open intervals. `spans` does the same for arrays, which need NumPy."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from operator import itemgetter

Span = tuple[int, int]  # [start, end)
_START, _END = itemgetter(0), itemgetter(1)


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same time as spans that are sorted, and neither touching nor empty."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            if end > joined[-1][1]:
                joined[-1] = joined[-1][0], end
        elif start < end:
            joined.append((start, end))
    return joined


def outside(spans: Iterable[Span], first: int, last: int) -> list[Span]:
    """What merged spans leave free between two ticks."""
    free = []
    for start, end in spans:
        if start >= last:
            break
        if first < start:
            free.append((first, start))
        if first < end:
            first = end
    if first < last:
        free.append((first, last))
    return free


def meeting(spans: list[Span], first: int, last: int) -> list[Span]:
    """Those of some merged spans that reach in between two ticks."""
    low, high = bisect_right(spans, first, key=_END), bisect_left(spans, last, key=_START)
    return spans[low:high] if first < last else []


def common(some: Iterable[Span], spans: list[Span]) -> list[Span]:
    """The time that is in both. `spans` must be merged."""
    return [
        (max(start, first), min(end, last))
        for first, last in some
        for start, end in meeting(spans, first, last)
    ]


def total(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)
