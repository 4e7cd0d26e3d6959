"""Reverse decoding, which packs a schedule against its end and then against its start."""

import numpy as np

from hgsa_solver.decoding.orders import left_justified
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import KEEP_MODES, decode
from hgsa_solver.instance import Ints
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Plan, block_starts, ends, makespan
from hgsa_solver.pool import Job
from hgsa_solver.preparation import Model


def decode_in_reverse(
    model: Model, priority: Ints, mode: Ints, horizon: int, price: Floats = KEEP_MODES
) -> Job[Plan]:
    """Code and decode from the roots, back from `horizon`, then turn the result forward."""
    shop = model.shop
    chromosome = code(model.reverse_dsm, priority)
    backward = yield from decode(model.mirror, chromosome, mode, -horizon, price)
    late = Plan(-ends(shop, backward), backward.mode)
    yield
    # Decoding again can fill gaps, but can also lose what the 0-wait blocks had gained.
    decoded = yield from decode(shop, code(model.dsm, block_starts(shop, late)), late.mode, 0, price)
    yield
    justified = left_justified(shop, late)
    return justified if justified and makespan(shop, justified) < makespan(shop, decoded) else decoded
