"""The work of other orders that is drawn beside a product's own operations."""

from collections import defaultdict
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError


class Linked(NamedTuple):
    product_id: str
    operation_id: str  # empty for the whole order
    comes_first: bool
    own_id: str  # the operation at this end; empty for the whole product
    min_wait: int


def links_by_product(problem: Problem) -> dict[str, list[Linked]]:
    found: defaultdict[str, list[Linked]] = defaultdict(list)
    known = {(it.id, each.id) for it in problem.products for each in it.operations}
    known |= {(product.id, "") for product in problem.products}
    for link in problem.links:
        earlier = link.from_product_id, link.from_operation_id
        later = link.to_product_id, link.to_operation_id
        for product, operation in (it for it in (earlier, later) if it not in known):
            step = f"operation {operation!r} of " * ((product, "") in known)
            raise InputError(f"A link names {step}product {product!r}, which is not known.")
        found[later[0]].append(Linked(*earlier, True, later[1], link.min_wait))
        found[earlier[0]].append(Linked(*later, False, earlier[1], link.min_wait))
    return found
