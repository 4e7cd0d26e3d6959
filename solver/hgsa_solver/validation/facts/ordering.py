"""The order in which blocks take their places."""

import numpy as np

from hgsa_solver.domain.instance import NO_LIMIT, Instance, Ints


def in_turn(instance: Instance, blocks: dict[int, list[int]], time: Ints) -> list[list[int]]:
    """Blocks by the earliest `time` among their members and all that waits for them."""
    block = instance.block
    due = np.full(len(block), NO_LIMIT)
    np.minimum.at(due, block, time)
    pairs = block[instance.arcs[:, :2]]
    pairs = pairs[np.isin(pairs, list(blocks)).all(axis=1)]
    soonest = due.tolist()
    for earlier, later in pairs[np.argsort(-pairs[:, 1])].tolist():
        soonest[earlier] = min(soonest[earlier], soonest[later])
    return [blocks[number] for number in sorted(blocks, key=lambda n: (soonest[n], n))]
