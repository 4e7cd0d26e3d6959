"""What no schedule changes, with operations numbered in the problem's order."""

from itertools import pairwise
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Operation, Problem, Product
from hgsa_client.changeovers import Changeovers
from hgsa_client.errors import InputError
from hgsa_client.working_time import working_times


class Link(NamedTuple):
    """A predecessor, a 0-wait link or a lag: how long after one operation another may start."""

    before: int
    after: int
    least: int = 0
    most: int | None = None


class Shop:
    """Machines, products and operations are each known by their place in a list."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.machines = [machine.id for machine in problem.machines]
        self.machine_numbers = {name: number for number, name in enumerate(self.machines)}
        self.capacity = [max(machine.capacity, 1) for machine in problem.machines]
        self._changeovers = [Changeovers(machine) for machine in problem.machines]
        times = working_times(problem)
        self.working = [times[name] for name in self.machines]
        self.products = [product.id for product in problem.products]
        self.members: list[range] = []  # each product's operations
        self.operations: list[Operation] = []
        self.product_of: list[int] = []
        self.links_into: list[list[Link]] = []
        for product in problem.products:
            self._add(product)

    def links(self) -> list[Link]:
        return [link for links in self.links_into for link in links]

    def is_pinned(self, operation: int) -> bool:
        """Whether its start is a fact or is fixed, so that no plan chose it."""
        details = self.operations[operation]
        return details.HasField("actual") or details.HasField("fixed_start")

    def modes(self, operation: int) -> list[tuple[int, int]]:
        """Each known machine that can run an operation, with its duration there."""
        details, numbers = self.operations[operation], self.machine_numbers
        modes = [(details.machine_id, details.duration)]
        modes += [(each.machine_id, each.duration) for each in details.alternatives]
        return [(numbers[name], length) for name, length in modes if name in numbers]

    def changeover(self, machine: int, before: str | None, after: str) -> int:
        """The working ticks between two families. `before` is None for the first operation."""
        return self._changeovers[machine].between(before, after)

    def _add(self, product: Product) -> None:
        first, numbers = len(self.operations), _Numbers(product.id)
        for operation in product.operations:
            numbers.give(operation.id, len(self.operations))
            self.operations.append(operation)
        members = range(first, len(self.operations))
        self.product_of += [len(self.members)] * len(members)
        self.members.append(members)
        links = {
            (numbers[name], after): Link(numbers[name], after)
            for after in members
            for name in self.operations[after].predecessor_ids
        }
        for lag in product.lags:
            ends = numbers[lag.from_id], numbers[lag.to_id]
            most = lag.max_wait if lag.HasField("max_wait") else None
            links[ends] = _stricter(links.get(ends), Link(*ends, lag.min_wait, most))
        for group in product.zero_wait_groups:
            for ends in pairwise(numbers[name] for name in group.operation_ids):
                links[ends] = Link(*ends, 0, 0)
        self.links_into += [[] for _ in members]
        for link in links.values():
            self.links_into[link.after].append(link)


def _stricter(known: Link | None, link: Link) -> Link:
    if known is None:
        return link
    most = min((each.most for each in (known, link) if each.most is not None), default=None)
    return link._replace(least=max(known.least, link.least), most=most)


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
