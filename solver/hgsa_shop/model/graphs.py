"""What can be reached in a graph."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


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
