"""Reads predecessors, 0-wait groups and lags, which all become arcs between operations."""

from collections.abc import Mapping, Sequence

import numpy as np

from hgsa_shop.model.instance import NO_LIMIT, Ints
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place, Ragged
from hgsa_shop.validation.reading.lags import read_lags
from hgsa_shop.validation.reading.values import REFUSED, Locate
from hgsa_shop.validation.report import Report


def read_arcs(problem: Problem, numbers: Sequence[Mapping[str, int]], report: Report) -> Ints:
    """Rows of (earlier, later, min_wait, max_wait). `numbers` holds each product's operations."""
    products = problem.products
    groups = Ragged(len(product.zero_wait_groups) for product in products)

    def predecessors_at(operation: int) -> Place:
        return report.names.operation(operation).part("predecessor_ids", "the predecessors")

    def members_at(group: int) -> Place:
        product, position = groups.locate(group)
        field = f"zero_wait_groups[{position}].operation_ids"
        return report.names.product(product).part(field, "the members of a 0-wait group")

    predecessors = [o.predecessor_ids for product in products for o in product.operations]
    scopes = [known for p, known in zip(products, numbers, strict=True) for _ in p.operations]
    earlier, later = _resolve(predecessors, scopes, predecessors_at, report)

    members = [group for product in products for group in product.zero_wait_groups]
    scopes = [known for p, known in zip(products, numbers, strict=True) for _ in p.zero_wait_groups]
    member, group = _resolve(members, scopes, members_at, report)
    tied = group[:-1] == group[1:]

    precedences = np.column_stack((earlier, later, 0 * later, np.full(len(later), NO_LIMIT)))
    links = np.zeros((tied.sum(), 4), np.int64)
    links[:, 0], links[:, 1] = member[:-1][tied], member[1:][tied]
    rows = np.concatenate((precedences, links, read_lags(problem, numbers, report)))
    return one_for_each_pair(rows, len(predecessors))


def _resolve(
    lists: Sequence[Sequence[str]],
    scopes: Sequence[Mapping[str, int]],
    locate: Locate,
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


def one_for_each_pair(rows: Ints, size: int) -> Ints:
    """The strictest of the waits that are asked of each pair."""
    pairs = rows[:, 0] * (size + 1) + rows[:, 1]  # one number sorts much faster than a row
    order = np.argsort(pairs)
    rows, first = rows[order], np.flatnonzero(np.diff(pairs[order], prepend=-NO_LIMIT))
    arcs: Ints = rows[first]
    arcs[:, 2] = np.maximum.reduceat(rows[:, 2], first)
    arcs[:, 3] = np.minimum.reduceat(rows[:, 3], first)
    return arcs
