"""The blocks: the sets of operations that must be placed together, and their order."""

from collections import defaultdict

import numpy as np

from hgsa_shop.model.instance import NO_LIMIT, Flags, Instance, Ints
from hgsa_shop.validation.graphs import components, cycles, strong_components, topological_order
from hgsa_shop.validation.report import Report

_MAX_STEPS_SHOWN = 4


def number_blocks(instance: Instance, report: Report) -> Ints:
    """Each operation's block, numbered so that arcs never lead to a lower one."""
    arcs = instance.arcs_among(~instance.started)
    pairs, longest = arcs[:, :2], arcs[:, 3]
    tied = components(len(instance.product), pairs[longest < NO_LIMIT], report)
    size = int(tied.max()) + 1
    crossing = pairs[tied[pairs[:, 0]] != tied[pairs[:, 1]]]
    order = topological_order(size, tied[crossing], report)
    if len(order) == size:
        rank: Ints = np.argsort(order)
        return rank[tied]

    block: Ints = strong_components(size, tied[crossing], report)[tied]
    stretches = np.zeros(size, np.bool_)
    stretches[block[pairs[(longest > 0) & (longest < NO_LIMIT), 0]]] = True
    earlier, later = block[crossing].T
    linked = np.diff(instance.product[crossing]).ravel() != 0  # orders may feed each other
    stretches[later[linked & (earlier == later)]] = True
    _refuse_feeding(tied, crossing[(earlier == later) & ~stretches[later]], report)
    return block


def members_by_block(instance: Instance, operations: Ints) -> dict[int, list[int]]:
    """The operations, in the order given, under the numbers of their blocks."""
    blocks = defaultdict(list)
    for member, block in zip(operations.tolist(), instance.block[operations].tolist(), strict=True):
        blocks[block].append(member)
    return blocks


def turns(instance: Instance, operations: Ints, time: Ints) -> list[int]:
    """For each operation its block's turn: by the earliest `time` in it or in what waits for it."""
    block = instance.block
    due = np.full(len(block), NO_LIMIT)
    np.minimum.at(due, block[operations], time[operations])
    pairs = block[instance.arcs[np.isin(instance.arcs[:, :2], operations).all(axis=1), :2]]
    soonest = due.tolist()
    for earlier, later in pairs[np.argsort(-pairs[:, 1])].tolist():
        soonest[earlier] = min(soonest[earlier], soonest[later])
    turn: list[int] = np.argsort(np.argsort(soonest, kind="stable"))[block].tolist()
    return turn


def whole_blocks(instance: Instance, operations: Ints | Flags) -> Flags:
    """These, and the rest of their blocks."""
    return blocks_after(instance, operations, instance.arcs[:0])


def blocks_after(instance: Instance, operations: Ints | Flags, arcs: Ints) -> Flags:
    """Their blocks, and those that these arcs lead to from there."""
    pairs = instance.block[arcs[:, :2]]
    return _spread(instance.block, operations, pairs[np.argsort(pairs[:, 0])])


def blocks_before(instance: Instance, operations: Ints | Flags, arcs: Ints) -> Flags:
    """Their blocks, and those from which these arcs lead there."""
    pairs = instance.block[arcs[:, 1::-1]]
    return _spread(instance.block, operations, pairs[np.argsort(-pairs[:, 0])])


def _spread(block: Ints, operations: Ints | Flags, pairs: Ints) -> Flags:
    reached = np.zeros(len(block), np.bool_)
    reached[block[operations]] = True
    if not (reached[pairs[:, 0]] <= reached[pairs[:, 1]]).all():
        flags = reached.data
        for source, target in pairs.tolist():
            flags[target] |= flags[source]
    spread: Flags = reached[block]
    return spread


def _refuse_feeding(rigid: Ints, crossing: Ints, report: Report) -> None:
    """Rigid blocks that feed each other have no order in which to be placed."""
    names, size, edges = report.names, int(rigid.max()) + 1, rigid[crossing]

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
        return names.ties_field(steps[0][0]), (
            f"{product.name} has 0-wait blocks that each feed the other, which is unsupported: "
            f"{', '.join(shown)}, and 0-wait groups tie {names.id(steps[-1][1])} back to "
            f"{names.id(steps[0][0])}"
        )

    if len(crossing):
        report.add_each(cycles(size, edges, topological_order(size, edges, report)), describe)
