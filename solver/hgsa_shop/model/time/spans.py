"""Sets of half-open intervals, as rows of (start, end)."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[Any]  # of int64; kernels use the items as plain integers
Flags: TypeAlias = NDArray[np.bool_]


def merged(spans: Ints) -> Ints:
    """The same time as sorted rows, of which none is empty and no two touch."""
    spans = _not_empty(spans)
    # With starts and ends sorted apart, there is a gap exactly where an end is below the next
    # start: as many intervals have closed by then as have opened.
    starts, ends = np.sort(spans[:, 0]), np.sort(spans[:, 1])
    opens = np.ones(len(starts), np.bool_)
    opens[1:] = ends[:-1] < starts[1:]
    return np.column_stack((starts[opens], ends[np.roll(opens, -1)]))


def within(spans: Ints, first: int, last: int) -> Ints:
    """What lies in [first, last)."""
    return _not_empty(np.clip(spans, first, max(first, last)))


def gaps(spans: Ints, first: int, last: int) -> Ints:
    """The rest of [first, last). The spans must be merged."""
    return within(np.concatenate(([first], spans.ravel(), [last])).reshape(-1, 2), first, last)


def _not_empty(spans: Ints) -> Ints:
    return spans.compress(spans[:, 0] < spans[:, 1], axis=0)  # much quicker than a mask on rows
