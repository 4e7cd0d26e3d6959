"""How much of each resource is booked."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from hgsa_shop.model.demands import Demand, held_until
from hgsa_shop.model.problem import Need

BOOKED = -1  # in place of a member
_LAST_FEW = 8


class Hold(NamedTuple):
    start: int
    end: int
    amount: int
    member: int = BOOKED
    setup_only: bool = False


def hold_of(need: Demand | Need, start: int, end: int, setup: int, member: int = BOOKED) -> Hold:
    return Hold(start, held_until(need, start, end, setup), need.amount, member, need.setup_only)


class Usage:
    def __init__(self, capacity: Sequence[int]) -> None:
        self.capacity = capacity
        self._booked: dict[int, list[Hold]] = defaultdict(list)
        self._longest: dict[int, int] = defaultdict(int)
        self.free_from: dict[int, int] = defaultdict(int)

    def book(self, resource: int, hold: Hold) -> None:
        insort(self._booked[resource], hold)
        self._longest[resource] = max(self._longest[resource], hold.end - hold.start)
        self.free_from[resource] = max(self.free_from[resource], hold.end)

    def cancel(self, resource: int, hold: Hold) -> None:
        del self._booked[resource][bisect_left(self._booked[resource], hold)]

    def during(self, resource: int, start: int, end: int) -> list[Hold]:
        booked = self._booked[resource]
        first = bisect_left(booked, (start - self._longest[resource],))
        return [hold for hold in booked[first : bisect_left(booked, (end,))] if hold.end > start]

    def has_room(self, resource: int, hold: Hold) -> bool:
        if hold.start == hold.end:
            return True
        room, booked = self.capacity[resource] - hold.amount, self._booked[resource]
        # Facts can overlap by the thousand, and the last few to begin then settle it.
        end = bisect_left(booked, (hold.start + 1,))
        last_few = booked[max(end - _LAST_FEW, 0) : end]
        if sum(it.amount for it in last_few if it.end > hold.start) > room:
            return False
        others = self.during(resource, hold.start, hold.end)
        if sum(other.amount for other in others) <= room:
            return True
        return room > 0 and not crowd((h._replace(member=0) for h in others), room)

    def first_gap(self, resource: int, ready: int, length: int, amount: int) -> int:
        """The first start from which there is room for so long."""
        while not self.has_room(resource, Hold(ready, ready + length, amount)):
            ready = min(hold.end for hold in self.during(resource, ready, ready + length))
        return ready


def crowd(holds: Iterable[Hold], capacity: int) -> list[Hold]:
    """Holds that overlap and are too much, as many of them booked as can be, but not all."""
    running: list[tuple[int, Hold]] = []  # a heap by end
    load = members = 0
    for hold in sorted(holds):
        while running and running[0][0] <= hold.start:
            over = heappop(running)[1]
            load, members = load - over.amount, members - (over.member != BOOKED)
        heappush(running, (hold.end, hold))
        load, members = load + hold.amount, members + (hold.member != BOOKED)
        if load > capacity and members:
            enough: list[Hold] = []
            for _, each in sorted(running, key=lambda it: (it[1].member != BOOKED, -it[1].amount)):
                enough.append(each)
                capacity -= each.amount
                if capacity < 0 and each.member != BOOKED:
                    return enough
    return []
