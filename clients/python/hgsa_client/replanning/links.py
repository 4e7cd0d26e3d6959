"""How the operations of one product hold each other in place."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise

from hgsa.v1.problem_pb2 import Product


class Links:
    """The problem is not validated yet, so links to unknown ids are left for the server to name."""

    def __init__(self, product: Product) -> None:
        known = {operation.id for operation in product.operations}
        self._holds: defaultdict[str, list[str]] = defaultdict(list)
        self._held_by: defaultdict[str, list[str]] = defaultdict(list)
        self._zero_waits: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for operation in product.operations:
            for predecessor in operation.predecessor_ids:
                if predecessor in known:
                    self._link(operation.id, predecessor)
        for group in product.zero_wait_groups:
            for first, second in pairwise(group.operation_ids):
                if first in known and second in known:
                    self._link(first, second)
                    self._link(second, first)
                    self._zero_waits[first].append((first, second))
                    self._zero_waits[second].append((first, second))

    def fixed_with(self, operations: Iterable[str]) -> dict[str, str]:
        """These, their 0-wait partners and whatever those wait for, each mapped to its cause."""
        return _reach(self._holds, operations)

    def freed_with(self, operations: Iterable[str]) -> dict[str, str]:
        """These, their 0-wait partners and whatever waits for those."""
        return _reach(self._held_by, operations)

    def block_starts(self, anchor: str, start: int, durations: Mapping[str, int]) -> dict[str, int]:
        """When each member of a rigid block starts, given the start of one."""
        starts = {anchor: start}
        pending = [anchor]
        while pending:
            for first, second in self._zero_waits[pending.pop()]:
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
