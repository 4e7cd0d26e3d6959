"""Puts a product's operations in an order in which they can run."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Mapping


def running_order(predecessors: Mapping[str, Collection[str]]) -> dict[str, int]:
    """Each id's place: after its predecessors, and otherwise as listed. Cycles come last."""
    ids = list(predecessors)
    waiting = [len(predecessors[each]) for each in ids]
    followers = defaultdict(list)
    for index, each in enumerate(ids):
        for earlier in predecessors[each]:
            followers[earlier].append(index)
    ready = [index for index, count in enumerate(waiting) if count == 0]
    places: dict[str, int] = {}
    while ready:
        each = ids[heapq.heappop(ready)]
        places[each] = len(places)
        for index in followers[each]:
            waiting[index] -= 1
            if waiting[index] == 0:
                heapq.heappush(ready, index)
    for each in ids:
        places.setdefault(each, len(places))
    return places
