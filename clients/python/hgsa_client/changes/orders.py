"""Takes orders out of a problem, and names a new one."""

from collections.abc import Iterable
from copy import deepcopy
from itertools import count

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables.fields.ids import suggestion


def without_orders(problem: Problem, ids: Iterable[str]) -> Problem:
    """Their links go too, so work that waited for them waits no more."""
    gone, known = {ids} if isinstance(ids, str) else set(ids), {it.id for it in problem.products}
    for name in sorted(gone - known):
        raise InputError(f"the problem has no order {name!r}{suggestion(name, known)}")
    if gone == known:
        raise InputError("that would leave no order to plan")
    copy = deepcopy(problem)
    del copy.products[:], copy.links[:]
    copy.products.extend(it for it in problem.products if it.id not in gone)
    copy.links.extend(
        it for it in problem.links if gone.isdisjoint((it.from_product_id, it.to_product_id))
    )
    return copy


def free_id(problem: Problem) -> str:
    """An id that no order has."""
    taken = {product.id for product in problem.products}
    names = (f"NEW-{number}" if number > 1 else "NEW" for number in count(1))
    return next(name for name in names if name not in taken)
