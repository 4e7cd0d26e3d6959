"""How operations wait for each other, and hold each other in place. They go by their numbers."""

from collections.abc import Iterable, Iterator

from hgsa_shop.plans.shop import OperationLink
from hgsa_shop.validation.graphs import reached


def fixed_with(operations: Iterable[int], links: Iterable[OperationLink]) -> list[int]:
    """These, what is tied to them and whatever those wait for."""
    return reached(((held, holder) for holder, held in _holding_up(links)), operations)


def freed_with(operations: Iterable[int], links: Iterable[OperationLink]) -> list[int]:
    """These, what is tied to them and whatever waits for those."""
    return reached(_holding_up(links), operations)


def _holding_up(links: Iterable[OperationLink]) -> Iterator[tuple[int, int]]:
    for link in links:
        yield link.before, link.after
        if link.most is not None:
            yield link.after, link.before
