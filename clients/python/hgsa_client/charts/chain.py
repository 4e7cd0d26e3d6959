"""The chain of operations that sets the makespan."""

from collections import defaultdict, deque
from collections.abc import Iterator

from hgsa_client.charts.shop import Shop


def critical_chain(shop: Shop, machine: list[int], start: list[int], end: list[int]) -> list[int]:
    """Operations that each hold up the next, from the earliest such one to the last to end.

    It is a search and not a walk, because a 0-wait block may be held by any of its members, so the
    way back can lead forward in time first.
    """
    if not start:
        return []
    holds = _Holds(shop, machine, start, end)
    last = max(range(len(end)), key=lambda operation: (end[operation], start[operation]))
    held_up: dict[int, int | None] = {last: None}
    queue = deque([last])
    while queue:
        operation = queue.popleft()
        for cause in holds.causes(operation):
            if cause not in held_up:
                held_up[cause] = operation
                queue.append(cause)
    chain = [min(held_up, key=start.__getitem__)]
    while (following := held_up[chain[-1]]) is not None:
        chain.append(following)
    return chain


class _Holds:
    """What keeps each operation from starting sooner."""

    def __init__(self, shop: Shop, machine: list[int], start: list[int], end: list[int]) -> None:
        self._shop, self._machine, self._start, self._end = shop, machine, start, end
        self._fixed = set(shop.fixed)
        self._reopenings = [{end for _, end in downtime} for downtime in shop.downtime]
        self._partners: defaultdict[int, list[int]] = defaultdict(list)
        for before, after in shop.zero_waits:
            self._partners[before].append(after)
            self._partners[after].append(before)
        self._before_on_machine: dict[int, int] = {}
        latest: dict[int, int] = {}
        for operation in sorted(range(len(start)), key=start.__getitem__):
            if start[operation] < end[operation]:  # a milestone occupies no machine
                if machine[operation] in latest:
                    self._before_on_machine[operation] = latest[machine[operation]]
                latest[machine[operation]] = operation

    def causes(self, operation: int) -> Iterator[int]:
        if operation in self._fixed:
            return
        partners = self._partners.get(operation, [])
        yield from partners
        awaited = [other for other in self._shop.predecessors[operation] if other not in partners]
        if operation in self._before_on_machine:
            awaited.append(self._before_on_machine[operation])
        ready = self._start[operation]
        if awaited and ready in self._reopenings[self._machine[operation]]:
            # It sat out a downtime, which it met because of whatever ended last.
            ready = max(self._end[other] for other in awaited)
        yield from (other for other in awaited if self._end[other] == ready)
