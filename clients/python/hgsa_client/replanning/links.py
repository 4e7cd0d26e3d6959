"""How the operations of one product wait for each other, and hold each other in place."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Product


class Wait(NamedTuple):
    """A predecessor, a 0-wait link or a lag."""

    earlier: str
    later: str
    least: int = 0
    longest: int | None = None


class Links:
    """The problem is not validated yet, so links to unknown ids are left for the server to name."""

    def __init__(self, product: Product, without: Collection[str] = ()) -> None:
        self._ids = [each.id for each in product.operations if each.id not in without]
        known = set(self._ids)
        self.waits_of: defaultdict[str, list[Wait]] = defaultdict(list)
        self._holds: defaultdict[str, list[str]] = defaultdict(list)
        self._held_by: defaultdict[str, list[str]] = defaultdict(list)
        self._zero_waits: defaultdict[str, list[Wait]] = defaultdict(list)
        for wait in _waits(product):
            if wait.earlier in known and wait.later in known:
                self.waits_of[wait.later].append(wait)
                self._link(wait.later, wait.earlier)
                if wait.longest is not None:
                    self._link(wait.earlier, wait.later)
                if wait.longest == 0:
                    self._zero_waits[wait.earlier].append(wait)
                    self._zero_waits[wait.later].append(wait)

    def fixed_with(self, operations: Iterable[str]) -> dict[str, str]:
        """These, what is tied to them and whatever those wait for, each mapped to its cause."""
        return _reach(self._holds, operations)

    def freed_with(self, operations: Iterable[str]) -> dict[str, str]:
        """These, what is tied to them and whatever waits for those."""
        return _reach(self._held_by, operations)

    def tied_to(self, started: Collection[str]) -> list[str]:
        """The open operations that must follow started work within a longest wait."""
        return [
            wait.later
            for waits in self.waits_of.values()
            for wait in waits
            if wait.longest is not None and wait.earlier in started and wait.later not in started
        ]

    def ranks(self) -> dict[str, int]:
        """Each operation's place in an order that keeps every wait. A cycle has no places."""
        unmet = {id_: len(self.waits_of[id_]) for id_ in self._ids}
        followers = defaultdict(list)
        for id_ in unmet:
            for wait in self.waits_of[id_]:
                followers[wait.earlier].append(id_)
        order = [id_ for id_, count in unmet.items() if not count]
        for id_ in order:
            for follower in followers[id_]:
                unmet[follower] -= 1
                if not unmet[follower]:
                    order.append(follower)
        return {id_: rank for rank, id_ in enumerate(order)}

    def block_starts(self, anchor: str, start: int, durations: Mapping[str, int]) -> dict[str, int]:
        """When each member of a rigid block starts, given the start of one."""
        starts = {anchor: start}
        pending = [anchor]
        while pending:
            for first, second, *_ in self._zero_waits[pending.pop()]:
                if second not in starts:
                    starts[second] = starts[first] + durations[first]
                    pending.append(second)
                elif first not in starts:
                    starts[first] = starts[second] - durations[first]
                    pending.append(first)
        return starts

    def _link(self, holder: str, held: str) -> None:
        self._holds[holder].append(held)
        self._held_by[held].append(holder)


def _waits(product: Product) -> Iterator[Wait]:
    for operation in product.operations:
        for predecessor in operation.predecessor_ids:
            yield Wait(predecessor, operation.id)
    for group in product.zero_wait_groups:
        for first, second in pairwise(group.operation_ids):
            yield Wait(first, second, longest=0)
    for lag in product.lags:
        longest = lag.max_wait if lag.HasField("max_wait") else None
        yield Wait(lag.from_id, lag.to_id, lag.min_wait, longest)


def _reach(neighbours: defaultdict[str, list[str]], sources: Iterable[str]) -> dict[str, str]:
    source_of = {source: source for source in sources}
    pending = list(source_of)
    while pending:
        operation = pending.pop()
        for neighbour in neighbours[operation]:
            if neighbour not in source_of:
                source_of[neighbour] = source_of[operation]
                pending.append(neighbour)
    return source_of
