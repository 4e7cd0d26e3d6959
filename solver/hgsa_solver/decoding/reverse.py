"""Reverse decoding, which packs a schedule against its end and then against its start."""

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.objective import best_of
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, block_ends, block_starts, reversed_in_time
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.decoding.non_delay import decode_without_delay
from hgsa_solver.kernels.pool import Job
from hgsa_solver.preparation import Model
from hgsa_solver.sequences.retiming import left_justified


def decode_in_reverse(
    model: Model, priority: Ints, wish: Ints, end_by: int, price: Floats
) -> Job[Plan]:
    """Code and decode from the roots, back from `end_by`, then turn the result forward."""
    shop, chromosome = model.shop, code(model.reverse_dsm, priority)
    late = reversed_in_time((yield from decode(model.mirror, chromosome, wish, -end_by, price)))
    yield
    # Decoding again can fill gaps, but can also lose what the 0-wait blocks had gained.
    decoded = yield from decode(shop, model.genes_of(late).chromosome, wish, price=price)
    yield
    return best_of(shop, decoded, left_justified(shop, late))


def pack_without_delay(model: Model, plan: Plan, urgency: float) -> Job[Plan]:
    """The same for a plan, in the order of time."""
    shop, end_by = model.shop, int(plan.end.max())
    late = yield from late_without_delay(model, plan, urgency, end_by)
    handicap = urgency * block_starts(shop, late)
    decoded = yield from decode_without_delay(shop, handicap, model.decoding_price)
    return best_of(shop, decoded, left_justified(shop, late))


def late_without_delay(model: Model, plan: Plan, urgency: float, end_by: Ints | int) -> Job[Plan]:
    """Back from `end_by`, with the plan's last blocks as the most urgent. The result may start
    before work is released."""
    handicap, price = -urgency * block_ends(model.shop, plan), model.decoding_price
    mirrored = yield from decode_without_delay(model.mirror, handicap, price, -end_by)
    return reversed_in_time(mirrored)
