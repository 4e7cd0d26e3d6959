"""Finds the rigid blocks, and refuses work that waits for itself."""

import numpy as np

from hgsa_solver.domain.instance import Instance, Ints
from hgsa_solver.validation.graphs import components, cycles, topological_order
from hgsa_solver.validation.naming import Names
from hgsa_solver.validation.report import Report

_MAX_STEPS_SHOWN = 4


def refuse_cycles(instance: Instance, report: Report) -> None:
    """A cycle is refused even if it is all milestones, which could share one moment."""
    names, size = Names(instance.problem), len(instance.product)
    edges = np.concatenate([instance.precedences, instance.links])

    def describe(rows: list[int]) -> tuple[str, str]:
        members = edges[rows, 0].tolist()
        product = names.product_of(members[0])
        if max(rows) < len(instance.precedences):
            field, cause = f"{names.operation(members[0]).field}.predecessor_ids", "predecessors"
        else:
            field, cause = f"{product.field}.zero_wait_groups", "0-wait groups and predecessors"
        loop = names.ids([*members, members[0]], " -> ")
        return field, f"the {cause} of {product.name} form a cycle, so none can be first: {loop}"

    report.add_each(cycles(size, edges, topological_order(size, edges, report)), describe)


def number_blocks(instance: Instance, report: Report) -> Ints:
    """Each operation's block, numbered so that precedences never lead to a lower one."""
    names = Names(instance.problem)
    block = components(len(instance.product), instance.links, report)
    size = int(block.max()) + 1
    earlier, later = instance.precedences.T
    crossing = instance.precedences[block[earlier] != block[later]]
    edges = block[crossing]

    def describe(rows: list[int]) -> tuple[str, str]:
        steps: list[list[int]] = crossing[rows].tolist()
        # Start where the cycle leaves one block by another member than it came in by.
        turn = next(i for i, step in enumerate(steps) if steps[i - 1][1] != step[0])
        steps = steps[turn:] + steps[:turn]
        shown = [names.ids(step, " precedes ") for step in steps]
        if len(shown) > _MAX_STEPS_SHOWN:
            hidden = len(shown) - _MAX_STEPS_SHOWN
            shown[_MAX_STEPS_SHOWN - 1 : -1] = [f"({hidden:,} more)"]
        product = names.product_of(steps[0][0])
        return f"{product.field}.zero_wait_groups", (
            f"{product.name} has 0-wait blocks that each feed the other, which is unsupported: "
            f"{', '.join(shown)}, and 0-wait groups tie {names.id(steps[-1][1])} back to "
            f"{names.id(steps[0][0])}"
        )

    order = topological_order(size, edges, report)
    report.add_each(cycles(size, edges, order), describe)
    rank = np.zeros(size, np.int64)
    rank[order] = np.arange(len(order))
    return rank[block]
