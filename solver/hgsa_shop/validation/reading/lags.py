"""Reads the least and longest waits."""

from collections.abc import Mapping, Sequence

import numpy as np

from hgsa_shop.model.instance import NO_LIMIT, Ints
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place, Ragged
from hgsa_shop.validation.reading.values import REFUSED, look_up, read_optional_times, read_times
from hgsa_shop.validation.report import Report


def read_lags(problem: Problem, numbers: Sequence[Mapping[str, int]], report: Report) -> Ints:
    """Rows of (earlier, later, min_wait, max_wait). `numbers` holds each product's operations."""
    lags = [lag for product in problem.products for lag in product.lags]
    owners = Ragged(len(product.lags) for product in problem.products)

    def locate(index: int) -> Place:
        product, position = owners.locate(index)
        ends = f"from {quoted(lags[index].from_id)} to {quoted(lags[index].to_id)}"
        return report.names.product(product).part(f"lags[{position}]", f"the lag {ends}")

    def read_ends(field: str) -> Ints:
        def unknown(index: int) -> tuple[str, str]:
            wanted = quoted(getattr(lags[index], field))
            return locate(index).fault(field, f"names {wanted}, which is not in that product")

        found: list[int] = []
        for product, known in zip(report.paced(problem.products), numbers, strict=True):
            if product.lags:
                found += look_up([getattr(lag, field) for lag in product.lags], known)
        operations = np.array(found, np.int64)
        report.add_each(np.flatnonzero(operations == REFUSED).tolist(), unknown)
        return operations

    earlier, later = read_ends("from_id"), read_ends("to_id")
    least = read_times([lag.min_wait for lag in lags], "min_wait", locate, report)
    most = read_optional_times([lag.max_wait for lag in lags], NO_LIMIT, "max_wait", locate, report)
    return np.column_stack((earlier, later, least, most))
