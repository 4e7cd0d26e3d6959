"""Says where a fault is: as a field path for programs, and in the caller's ids for people."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from hgsa_shop.model.problem import Problem
from hgsa_shop.model.wording import quoted

_MAX_LISTED = 8


class Place(NamedTuple):
    field: str
    name: str

    def part(self, field: str, noun: str) -> "Place":
        """Something within it, such as "a downtime of machine 'M'"."""
        return Place(f"{self.field}.{field}".lstrip("."), f"{noun} of {self.name}")

    def fault(self, field: str, story: str) -> tuple[str, str]:
        """The path of one of its fields, and a sentence about it."""
        return f"{self.field}.{field}", f"{self.name} {story}"

    def bad_value(self, field: str, story: str) -> tuple[str, str]:
        """Likewise, with a sentence about the field."""
        path, name = self.part(field, f"the {field}")
        return path, f"{name} {story}"


class Ragged:
    """Finds an item again after lists of the given lengths have been laid end to end."""

    def __init__(self, lengths: Iterable[int]) -> None:
        self.starts = list(accumulate(lengths, initial=0))

    def locate(self, index: int) -> tuple[int, int]:
        """Which list the item came from, and its position there."""
        owner = bisect_right(self.starts, index) - 1
        return owner, index - self.starts[owner]


class Names:
    """Describes machines, products and operations, given their numbers."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._operations = Ragged(len(product.operations) for product in problem.products)

    def machine(self, index: int) -> Place:
        return Place(f"machines[{index}]", f"machine {quoted(self._problem.machines[index].id)}")

    def resource(self, index: int) -> Place:
        name = quoted(self._problem.resources[index].id)
        return Place(f"resources[{index}]", f"resource {name}")

    def resources(self, indices: Sequence[int], separator: str) -> str:
        """Without the end of a long list."""
        ids = [quoted(self._problem.resources[index].id) for index in indices[:_MAX_LISTED]]
        more = [f"{len(indices) - _MAX_LISTED:,} more"] if len(indices) > _MAX_LISTED else []
        return f"resource {separator.join([*ids, *more])}"

    def calendar(self, index: int) -> Place:
        name = quoted(self._problem.calendars[index].id)
        return Place(f"calendars[{index}]", f"calendar {name}")

    def product(self, index: int) -> Place:
        return Place(f"products[{index}]", f"product {quoted(self._problem.products[index].id)}")

    def product_of(self, operation: int) -> Place:
        return self.product(self._operations.locate(operation)[0])

    def operation(self, index: int) -> Place:
        position = self._operations.locate(index)[1]
        return self.product_of(index).part(f"operations[{position}]", f"operation {self.id(index)}")

    def choice(self, operation: int, position: int) -> Place:
        """One way to run an operation, where 0 is its own."""
        own = self.operation(operation)
        if position == 0:
            return own
        return own.part(f"alternatives[{position - 1}]", f"alternative {position}")

    def ties_field(self, operation: int) -> str:
        """Where the waits that tie an operation to others are stated."""
        index, position = self._operations.locate(operation)
        product = self._problem.products[index]
        own = product.operations[position].id
        grouped = not product.lags or any(own in group for group in product.zero_wait_groups)
        return f"products[{index}].{'zero_wait_groups' if grouped else 'lags'}"

    def id(self, operation: int) -> str:
        product, position = self._operations.locate(operation)
        return quoted(self._problem.products[product].operations[position].id)

    def stated(self, operations: Sequence[int]) -> list[int]:
        """Without the junctions, which the caller knows nothing of."""
        return [each for each in operations if each < self._operations.starts[-1]]

    def ids(self, operations: Sequence[int], separator: str = ", ") -> str:
        """Without the middle of a long list, and with their products if those differ."""
        operations, half = self.stated(operations), _MAX_LISTED // 2
        hidden = len(operations) - _MAX_LISTED
        mixed = len({self._operations.locate(each)[0] for each in operations}) > 1
        shown = [
            f"{self.id(each)} of {self.product_of(each).name}" if mixed else self.id(each)
            for each in (operations[:half] + operations[-half:] if hidden > 0 else operations)
        ]
        if hidden > 0:
            shown.insert(half, f"({hidden:,} more)")
        return separator.join(shown)
