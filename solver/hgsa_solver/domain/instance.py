"""A validated problem, with indices in place of ids."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from numpy.typing import NDArray

from hgsa_solver.domain.problem import Problem

Ints: TypeAlias = NDArray[Any]  # of int64; kernels use the items as plain integers

NOT_FIXED = -1


@dataclass(frozen=True, eq=False)
class Instance:
    """What `validate` returns. Only `problem` is public; the rest may change in any release.

    Machines, products and operations are numbered in the order that the problem lists them.
    A mode is one way to run an operation. A block is a set of operations tied by 0-wait links;
    an operation with no such link is a block of its own.
    """

    problem: Problem
    operation_ids: list[tuple[str, str]]  # (product id, operation id)
    product: Ints
    release: Ints  # the later of the product's release and the plan's earliest start
    fixed_start: Ints  # or NOT_FIXED
    first_mode: Ints  # operation i has modes first_mode[i] to first_mode[i + 1], its own first
    mode_machine: Ints
    mode_duration: Ints
    workable_mode: Ints  # for each operation, a mode such that no block contradicts itself
    precedences: Ints  # distinct rows of (earlier, later), without the 0-wait links
    links: Ints  # distinct rows of (earlier, later) with no wait between them
    block: Ints  # numbered from 0 so that precedences never lead to a lower block
    downtime: Ints  # rows of (machine, start, end): sorted, merged and none empty
