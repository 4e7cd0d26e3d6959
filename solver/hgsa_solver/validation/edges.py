"""Reads predecessors and 0-wait groups, as pairs of operation numbers."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.domain.problem import Problem
from hgsa_solver.validation.naming import Names, Place, Ragged, quoted
from hgsa_solver.validation.report import Report
from hgsa_solver.validation.values import REFUSED


def read_edges(
    problem: Problem, numbers: Sequence[Mapping[str, int]], names: Names, report: Report
) -> tuple[Ints, Ints]:
    """The precedences and the links. `numbers` holds each product's operations by id."""
    products = problem.products
    groups = Ragged(len(product.zero_wait_groups) for product in products)

    def predecessors_at(operation: int) -> Place:
        path, name = names.operation(operation)
        return Place(f"{path}.predecessor_ids", f"the predecessors of {name}")

    def members_at(group: int) -> Place:
        product, position = groups.locate(group)
        path, name = names.product(product)
        return Place(
            f"{path}.zero_wait_groups[{position}].operation_ids",
            f"the members of a 0-wait group of {name}",
        )

    predecessors = [o.predecessor_ids for product in products for o in product.operations]
    scopes = [known for p, known in zip(products, numbers, strict=True) for _ in p.operations]
    earlier, later = _resolve(predecessors, scopes, predecessors_at, report)

    members = [group for product in products for group in product.zero_wait_groups]
    scopes = [known for p, known in zip(products, numbers, strict=True) for _ in p.zero_wait_groups]
    member, group = _resolve(members, scopes, members_at, report)
    tied = group[:-1] == group[1:]

    base = len(predecessors) + 1  # a pair as one number sorts much faster than a row
    links = _distinct(member[:-1][tied] * base + member[1:][tied])
    precedences = np.setdiff1d(_distinct(earlier * base + later), links, assume_unique=True)
    return np.column_stack(np.divmod(precedences, base)), np.column_stack(np.divmod(links, base))


def _resolve(
    lists: Sequence[Sequence[str]],
    scopes: Sequence[Mapping[str, int]],
    locate: Callable[[int], Place],
    report: Report,
) -> tuple[Ints, Ints]:
    """For each id in any of the lists: the operation that it names, and which list it is in."""

    def bare(owner: int) -> tuple[str, str]:
        path, name = locate(owner)
        return path, f"{name} must be a list of ids, not the text {quoted(lists[owner])}"

    def unknown(index: int) -> tuple[str, str]:
        owner = int(owners[index])
        position = index - int(np.searchsorted(owners, owner))
        (path, name), value = locate(owner), quoted(list(lists[owner])[position])
        return f"{path}[{position}]", f"{name} include {value}, which is not in that product"

    # Text would otherwise be read as a list of one-letter ids.
    if texts := [owner for owner, ids in enumerate(lists) if isinstance(ids, str)]:
        report.add_each(texts, bare)
        lists = [() if isinstance(ids, str) else ids for ids in lists]

    found = [
        known.get(value, REFUSED) if isinstance(value, str) else REFUSED
        for ids, known in zip(report.paced(lists), scopes, strict=True)
        for value in ids
    ]
    operations = np.array(found, np.int64)
    owners = np.repeat(np.arange(len(lists), dtype=np.int64), list(map(len, lists)))
    report.add_each(np.flatnonzero(operations == REFUSED).tolist(), unknown)
    return operations, owners


def _distinct(values: Ints) -> Ints:
    values = np.sort(values)
    return np.delete(values, np.flatnonzero(values[1:] == values[:-1]))
