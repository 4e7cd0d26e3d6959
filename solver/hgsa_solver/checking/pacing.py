"""Gives the caller of a long check chances to stop it."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def paced(items: Iterable[T], checkpoint: Callable[[], None]) -> Iterator[T]:
    for count, item in enumerate(items):
        if not count % 2048:
            checkpoint()
        yield item
