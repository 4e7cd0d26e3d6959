"""Reads the links between products, which become arcs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from hgsa_shop.model.instance import NO_LIMIT, Flags, Ints
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place
from hgsa_shop.validation.reading.values import REFUSED, look_up, read_times
from hgsa_shop.validation.report import Report

_WHOLE = -2  # in place of an operation
_ARCS_WITHOUT_A_JUNCTION = 4  # for each of the operations on its two sides


def read_links(
    problem: Problem,
    products: Mapping[str, int],
    numbers: Sequence[Mapping[str, int]],
    report: Report,
) -> Ints:
    """Rows of (product, operation, product, operation, min_wait), the earlier side first."""
    links = problem.links

    def locate(index: int) -> Place:
        ends = f"{quoted(links[index].from_product_id)} to {quoted(links[index].to_product_id)}"
        return Place(f"links[{index}]", f"the link from product {ends}")

    def read_side(side: str) -> tuple[list[int], list[int]]:
        def unknown(index: int) -> tuple[str, str]:
            product = f"product {quoted(product_ids[index])}"
            if owners[index] == REFUSED:
                fault = f"names {product}, which is not among the problem's products"
                return locate(index).fault(f"{side}_product_id", fault)
            fault = f"names operation {quoted(ids[index])}, which is not in {product}"
            return locate(index).fault(f"{side}_operation_id", fault)

        product_ids = [getattr(link, f"{side}_product_id") for link in links]
        ids = [getattr(link, f"{side}_operation_id") for link in links]
        owners = look_up(product_ids, products)
        found = [
            REFUSED
            if owner == REFUSED or not isinstance(name, str)
            else numbers[owner].get(name, REFUSED)
            if name
            else _WHOLE
            for owner, name in zip(report.paced(owners), ids, strict=True)
        ]
        report.add_each((at for at, number in enumerate(found) if number == REFUSED), unknown)
        return owners, found

    sides = *read_side("from"), *read_side("to")
    least = read_times([link.min_wait for link in links], "min_wait", locate, report)
    return np.column_stack((*(np.array(column, np.int64) for column in sides), least))


def join(
    links: Ints, arcs: Ints, product: Ints, started: Flags, report: Report
) -> tuple[Ints, list[int]]:
    """The arcs of the links, given those within products, and the product of each junction.

    They grow as the sum of their sides. A whole product is stood for by its last or its first
    operations. Started work waits for nothing, so it cannot stand for what comes before it, nor for
    what comes after.
    """
    last, first = np.ones(len(product), np.bool_), ~started
    last[arcs[~started[arcs[:, 1]], 0]] = False
    first[arcs[~started[arcs[:, 0]], 1]] = False
    joiner = _Joiner(product)
    waiting = (links[:, 3] == _WHOLE) | ~started[np.maximum(links[:, 3], 0)]
    rows = links[waiting | (links[:, 1] != _WHOLE)].tolist()
    rows = joiner.spread(rows, 2, first, report)
    rows = joiner.spread(rows, 0, last, report)
    found = np.array(rows, np.int64).reshape(-1, 5)[:, [1, 3, 4]]
    return np.column_stack((found, np.full(len(found), NO_LIMIT))), joiner.junctions


class _Joiner:
    def __init__(self, product: Ints) -> None:
        self._size = len(product)
        self._first = np.searchsorted(product, np.arange(product[-1] + 2)).tolist()
        self.junctions: list[int] = []

    def spread(
        self, links: list[list[int]], side: int, standing: Flags, report: Report
    ) -> list[list[int]]:
        """The same links with an operation in place of each whole product on that side."""
        found: list[list[int]] = []
        whole: dict[int, list[list[int]]] = defaultdict(list)
        for link in report.paced(links):
            (whole[link[side]] if link[side + 1] == _WHOLE else found).append(link)
        for owner, sharing in report.paced(whole.items()):
            first, end = self._first[owner : owner + 2]
            ends = (first + np.flatnonzero(standing[first:end])).tolist()
            if len(ends) * len(sharing) > _ARCS_WITHOUT_A_JUNCTION * (len(ends) + len(sharing)):
                junction = self._size + len(self.junctions)
                self.junctions.append(fed := sharing[0][2])
                found += [
                    [fed, junction, fed, it, 0] if side else [owner, it, fed, junction, 0]
                    for it in ends
                ]
                ends = [junction]
            found += [[*link[: side + 1], it, *link[side + 2 :]] for link in sharing for it in ends]
        return found
