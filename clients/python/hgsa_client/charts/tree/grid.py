"""Places a product's operations on a grid of stages and lanes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from hgsa.v1.problem_pb2 import Problem, Product
from hgsa_client.charts.tree.links import Linked
from hgsa_client.errors import InputError
from hgsa_client.errors.refusals import as_input_errors
from hgsa_messages.problems import read_problem
from hgsa_shop.plans.shop import links_of

_MOST_NAMES = 10


@dataclass(frozen=True)
class TreeLayout:
    """The slot of each operation. No two share one, and every edge leads to a later stage."""

    stage: list[int]
    lane: list[int]
    edges: dict[tuple[int, int], bool]  # (before, after): whether it is a 0-wait

    @classmethod
    @as_input_errors()
    def of(cls, product: Product, linked: Sequence[Linked] = ()) -> "TreeLayout":
        """The `linked` work of other orders is numbered after the product's own operations."""
        count = len(product.operations) + len(linked)
        links = links_of(*read_problem(Problem(products=[product])).products)
        edges = {(link.before, link.after): link.most == 0 for link in links}
        edges |= dict.fromkeys(_outward_edges(product, list(edges), linked), False)
        successors: list[list[int]] = [[] for _ in range(count)]
        for before, after in edges:
            successors[before].append(after)

        # Each operation hangs from its nearest successor, which turns any network into trees.
        depth = [0] * count
        branches: list[list[int]] = [[] for _ in range(count)]
        for operation in _last_first(product, successors):
            if successors[operation]:
                _, _, parent = max(
                    (depth[after], edges[operation, after], after)
                    for after in successors[operation]
                )
                depth[operation] = depth[parent] + 1
                branches[parent].append(operation)

        lane = [0] * count
        leaves = 0
        stack = [(last, False) for last in reversed(range(count)) if not successors[last]]
        while stack:
            operation, branches_placed = stack.pop()
            feeders = sorted(branches[operation])
            if not feeders:
                lane[operation], leaves = leaves, leaves + 1
            elif branches_placed:
                # In line with a 0-wait feeder, so that a group reads as one straight run.
                hot = [each for each in feeders if edges[each, operation]] or feeders
                lane[operation] = lane[hot[(len(hot) - 1) // 2]]
            else:
                stack += [(operation, True), *((each, False) for each in reversed(feeders))]
        deepest = max(depth, default=0)
        return cls([deepest - each for each in depth], lane, edges)


def _outward_edges(
    product: Product, edges: list[tuple[int, int]], linked: Sequence[Linked]
) -> Iterator[tuple[int, int]]:
    """A link of the whole product meets its first operations, or its last."""
    numbers = {operation.id: number for number, operation in enumerate(product.operations)}
    first = sorted(set(numbers.values()) - {after for _, after in edges})
    last = sorted(set(numbers.values()) - {before for before, _ in edges})
    for other, link in enumerate(linked, len(product.operations)):
        for own in [numbers[link.own_id]] if link.own_id else first if link.comes_first else last:
            yield (other, own) if link.comes_first else (own, other)


def _last_first(product: Product, successors: Sequence[Sequence[int]]) -> list[int]:
    try:
        return list(TopologicalSorter(dict(enumerate(successors))).static_order())
    except CycleError as error:
        cycle = [repr(product.operations[operation].id) for operation in reversed(error.args[1])]
        names = " → ".join(cycle[:_MOST_NAMES]) + (" → …" if len(cycle) > _MOST_NAMES else "")
        raise InputError(
            f"The operations of product {product.id!r} wait for each other: {names}."
        ) from None
