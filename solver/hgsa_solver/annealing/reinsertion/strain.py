"""Shows the reinsertion which way lateness falls, where the sum itself does not.

A product ends no sooner until all of its work has cleared a night or a weekend, so a sum is a
staircase. The strain is a slope beside it: each operation has a due time of its own, and a share
of its product's weight.
"""

import numpy as np

from hgsa_solver.kernels.jit import NONE, Record, Records, inline, record
from hgsa_solver.model.preparation import Model

_DUE = record(time="i8", weight="f8")
_PACE = 2.0  # the time that the rest of a path is expected to take, against its work
_WEIGHT = 0.6  # of all of a product's operations, against its own


def operation_dues(model: Model) -> Records:
    """They weigh nothing where changes cost, as the strain is no reason to change a plan."""
    shop, product = model.shop, model.shop.operations["product"]
    terms, size = shop.products[product], np.bincount(product + 1)[product + 1]
    dues = np.zeros(len(product), _DUE)
    dues["time"] = terms["charged_from"] - _PACE * model.paths.tail
    if not model.is_steady:
        dues["weight"] = np.where(product == NONE, 0, _WEIGHT * terms["weight"] / size)
    return dues


@inline
def strain(due: Record, old_end: int, end: int) -> float:
    """What an operation's new end adds."""
    return float(due.weight * (max(end, due.time) - max(old_end, due.time)))
