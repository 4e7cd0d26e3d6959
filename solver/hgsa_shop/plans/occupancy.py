"""How much of one machine or resource is taken at each moment."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.time.spans import Ints


class ResourceBooking(NamedTuple):
    """What one operation holds of a person or a tool, through its pauses too."""

    operation: int
    resource: int
    start: int
    end: int
    amount: int = 1
    setup_only: bool = False


class Occupancy:
    """Its columns have the bookings in the order of their starts."""

    def __init__(self, bookings: Iterable[ResourceBooking]) -> None:
        rows = np.array(sorted(bookings, key=lambda it: it.start), np.int64).reshape(-1, 6)
        self.operation, _, self.start, self.end, amount, _ = rows.T.copy()
        self._edges, places = np.unique(np.append(self.start, self.end), return_inverse=True)
        changes = np.zeros(len(self._edges), np.int64)
        np.add.at(changes, places, np.append(amount, -amount))
        self._level = np.append(0, np.cumsum(changes))  # just before each edge, and after the last
        self._by_end = np.argsort(self.end, kind="stable")
        self._ends = self.end[self._by_end]

    def above(self, level: int, first: int, last: int) -> Ints:
        """Where more than `level` units are taken between two ticks: each start, and its end."""
        low, high = self._edges.searchsorted((first + 1, last))
        is_above = np.concatenate(([False], self._level[low : high + 1] > level, [False]))
        edges: Ints = np.concatenate(([first], self._edges[low:high], [last]))
        return edges.compress(is_above[1:] != is_above[:-1])

    def freed_by(self, level: int, moment: int) -> tuple[int, int] | None:
        """The end and the operation of the last booking to end by then, if it ended a crowd.

        A crowd is more than `level` units.
        """
        if ended := int(self._ends.searchsorted(moment, "right")):
            end = int(self._ends[ended - 1])
            if self._level[self._edges.searchsorted(end)] > level:
                return end, int(self.operation[self._by_end[ended - 1]])
        return None
