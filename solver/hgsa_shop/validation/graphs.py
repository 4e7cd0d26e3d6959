"""Orders, cycles and components of a graph given as rows of (from, to). Nothing recurses."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.validation.report import Report

T = TypeVar("T")


def topological_order(size: int, edges: Ints, report: Report) -> list[int]:
    """The nodes, each after all that lead to it. Those on or after a cycle are left out."""
    sources, targets = edges.T
    if (sources < targets).all():  # as most routings are written
        return list(range(size))
    successors, incoming = neighbours(size, edges), np.bincount(targets, minlength=size)
    waiting = incoming.tolist()
    order: list[int] = np.flatnonzero(incoming == 0).tolist()
    for done, node in enumerate(order):  # the list grows as nodes become ready
        if not done % 2048:
            report.checkpoint()
        for successor in successors[node]:
            waiting[successor] -= 1
            if not waiting[successor]:
                order.append(successor)
    return order


def cycles(size: int, edges: Ints, order: list[int]) -> Iterator[list[int]]:
    """Disjoint cycles, as rows of `edges` in running order: at least one if `order` is short."""
    if len(order) == size:
        return
    stuck = np.ones(size, np.bool_)
    stuck[order] = False
    rows = np.flatnonzero(stuck[edges[:, 0]])
    # Every stuck node waits for another, so a walk backwards must come to a node seen before.
    way_in: dict[int, int] = dict(zip(edges[rows, 1].tolist(), rows.tolist(), strict=True))
    sources = edges[:, 0].tolist()
    for node in sorted(way_in):
        walk: dict[int, int] = {}
        while node in way_in:
            walk[node] = way_in.pop(node)
            node = sources[walk[node]]
        if node in walk:
            yield list(walk.values())[list(walk).index(node) :][::-1]


def components(size: int, edges: Ints, report: Report) -> Ints:
    """For each node, the number of its connected part. Directions are ignored."""
    parent = list(range(size))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for one, other in report.paced(zip(*edges.T.tolist(), strict=True)):
        parent[root(other)] = root(one)
    roots = np.array(parent, np.int64)
    while not np.array_equal(roots, higher := roots[roots]):
        roots = higher
    numbers: Ints = np.cumsum(roots == np.arange(size), dtype=np.int64) - 1
    return numbers[roots]


def strong_components(size: int, edges: Ints, report: Report) -> Ints:
    """For each node, a number that it shares with those that it both reaches and is reached by.

    Edges never lead to a lower number. This is Kosaraju's algorithm.
    """
    forward, backward = neighbours(size, edges), neighbours(size, edges[:, ::-1])
    finished, seen = [], [False] * size
    for root in report.paced(range(size)):
        path = [] if seen[root] else [root]
        seen[root] = True
        while path:
            ahead = forward[path[-1]]
            if not ahead:
                finished.append(path.pop())
            elif not seen[node := ahead.pop()]:
                seen[node] = True
                path.append(node)

    number, count = [-1] * size, 0
    for root in report.paced(reversed(finished)):
        if number[root] < 0:
            number[root], members = count, [root]
            for node in members:  # the list grows
                for other in backward[node]:
                    if number[other] < 0:
                        number[other] = count
                        members.append(other)
            count += 1
    return np.array(number, np.int64)


def neighbours(size: int, edges: Ints) -> list[list[int]]:
    """For each node, those that it leads to."""
    targets = edges[np.argsort(edges[:, 0], kind="stable"), 1].tolist()
    first = [0, *np.bincount(edges[:, 0], minlength=size).cumsum().tolist()]
    return [targets[start:end] for start, end in pairwise(first)]


def reached(edges: Iterable[tuple[T, T]], sources: Iterable[T]) -> list[T]:
    """The sources, and then all that they lead to, each once."""
    following = defaultdict(list)
    for source, target in edges:
        following[source].append(target)
    found = dict.fromkeys(sources)
    pending = list(found)
    while pending:
        for target in following.pop(pending.pop(), ()):
            if target not in found:
                found[target] = None
                pending.append(target)
    return list(found)
