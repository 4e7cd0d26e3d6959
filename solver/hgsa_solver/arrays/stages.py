"""Recognises a flow shop: one in which nearly all work passes the machines in the same order."""

import numpy as np

from hgsa_solver.arrays.paths import Paths
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Shop, precedences

_ONWARD = 0.9  # the least share of the arcs that lead to a later stage


def flow_stages(shop: Shop, paths: Paths) -> Floats | None:
    """How far along the line each operation's machine stands, from 0 to 1, if there is a line."""
    operations = shop.operations
    earlier, later = precedences(operations, shop.arcs)
    if 2 * len(later) < len(operations) or not len(later):
        return None
    machine, tail = shop.modes["machine"][operations["first_mode"]], paths.tail
    stage = 1 - np.bincount(machine, tail / max(tail.max(), 1)) / np.bincount(machine).clip(1)
    own: Floats = stage[machine]
    return own if (own[earlier] < own[later]).mean() >= _ONWARD else None
