"""The part of a chart that no schedule changes, with operations numbered in the problem's order."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from hgsa.v1.problem_pb2 import Downtime, Problem
from hgsa_client.charts.palette import product_colour
from hgsa_client.errors import InputError

Interval = tuple[int, int]


@dataclass(frozen=True)
class Shop:
    """A problem as columns, which is also the form that the browser reads."""

    machines: list[str]
    downtime: list[list[Interval]]  # for each machine: sorted, and neither touching nor empty
    products: list[str]
    colours: list[str]
    operations: list[str]
    product_of: list[int]
    predecessors: list[list[int]]
    zero_waits: list[tuple[int, int]]  # (before, after)
    fixed: list[int]

    @classmethod
    def of(cls, problem: Problem) -> "Shop":
        shop = cls(
            machines=[machine.id for machine in problem.machines],
            downtime=[_merged(machine.downtime) for machine in problem.machines],
            products=[product.id for product in problem.products],
            colours=[product_colour(index) for index in range(len(problem.products))],
            operations=[],
            product_of=[],
            predecessors=[],
            zero_waits=[],
            fixed=[],
        )
        for product_index, product in enumerate(problem.products):
            numbers = _Numbers(product.id)
            for operation in product.operations:
                numbers.give(operation.id, len(shop.operations))
                shop.operations.append(operation.id)
                shop.product_of.append(product_index)
            for operation in product.operations:
                shop.predecessors.append([numbers[name] for name in operation.predecessor_ids])
                if operation.HasField("fixed_start"):
                    shop.fixed.append(numbers[operation.id])
            for group in product.zero_wait_groups:
                shop.zero_waits.extend(pairwise(numbers[name] for name in group.operation_ids))
        return shop


class _Numbers(dict[str, int]):
    """The numbers of one product's operations. A drawing may be asked of an unchecked problem."""

    def __init__(self, product_id: str) -> None:
        self._product_id = product_id

    def give(self, operation_id: str, number: int) -> None:
        if operation_id in self:
            raise InputError(f"Product {self._product_id!r} has two operations {operation_id!r}.")
        self[operation_id] = number

    def __missing__(self, operation_id: str) -> int:
        raise InputError(
            f"Product {self._product_id!r} refers to an operation {operation_id!r} "
            "that it does not have."
        )


def _merged(downtime: Iterable[Downtime]) -> list[Interval]:
    merged: list[Interval] = []
    for start, end in sorted((each.start, each.end) for each in downtime if each.start < each.end):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged
