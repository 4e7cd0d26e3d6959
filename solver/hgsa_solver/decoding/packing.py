"""Reverse decoding, which packs a schedule against its end and then against its start."""

from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import KEEP_MODES, decode
from hgsa_solver.decoding.orders import left_justified
from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.preparation import Model
from hgsa_solver.model.prices import Floats
from hgsa_solver.model.shop import Plan, block_starts, makespan, reversed_in_time


def decode_in_reverse(
    model: Model, priority: Ints, mode: Ints, horizon: int, price: Floats = KEEP_MODES
) -> Job[Plan]:
    """Code and decode from the roots, back from `horizon`, then turn the result forward."""
    shop = model.shop
    chromosome = code(model.reverse_dsm, priority)
    backward = yield from decode(model.mirror, chromosome, mode, -horizon, price)
    late = reversed_in_time(shop, backward)
    yield
    # Decoding again can fill gaps, but can also lose what the 0-wait blocks had gained.
    chromosome = code(model.dsm, block_starts(shop, late))
    decoded = yield from decode(shop, chromosome, late.mode, price=price)
    yield
    justified = left_justified(shop, late) or decoded
    return min(decoded, justified, key=lambda plan: makespan(shop, plan))
