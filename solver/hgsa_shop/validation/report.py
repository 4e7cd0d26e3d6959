"""Collects the faults that validation finds, and gives its caller chances to stop it."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TypeVar

from hgsa_shop.model.faults import Fault, InvalidInputError
from hgsa_shop.model.pacing import Checkpoint, paced
from hgsa_shop.model.problem import Problem
from hgsa_shop.validation.naming import Names

T = TypeVar("T")

MAX_FAULTS = 100


class Report:
    """The first faults of one validation, and a count of the rest."""

    def __init__(self, problem: Problem, checkpoint: Checkpoint) -> None:
        self._problem, self.checkpoint = problem, checkpoint
        self._faults: list[Fault] = []
        self._omitted = 0

    @cached_property
    def names(self) -> Names:
        return Names(self._problem)

    def add(self, field: str, message: str) -> None:
        """Record a fault. `field` is a path from the problem."""
        if len(self._faults) < MAX_FAULTS:
            self._faults.append(Fault(f"problem.{field}", message))
        else:
            self._omitted += 1

    def add_each(self, culprits: Iterable[T], describe: Callable[[T], tuple[str, str]]) -> None:
        """Record a fault for each culprit, sparing the cost of words that nobody will read."""
        for culprit in self.paced(culprits):
            if len(self._faults) < MAX_FAULTS:
                self.add(*describe(culprit))
            else:
                self._omitted += 1

    def raise_if_any(self) -> None:
        if self._faults:
            raise InvalidInputError(self._faults, self._omitted)

    def paced(self, items: Iterable[T]) -> Iterator[T]:
        return paced(items, self.checkpoint)
