"""Starts work as late as the allowances let it."""

import numpy as np

from hgsa_shop.model.instance import Flags, Ints
from hgsa_solver.arrays.crews import for_staffing
from hgsa_solver.arrays.objective import score_of
from hgsa_solver.arrays.shop import (
    Plan,
    Shop,
    block_ends,
    block_starts,
    completions,
    precedences,
    reversed_in_time,
    with_traits,
)
from hgsa_solver.coding.dsm import code
from hgsa_solver.decoding.decoder import decode
from hgsa_solver.finishing.allowances import Allowances
from hgsa_solver.kernels.jit import NEVER
from hgsa_solver.kernels.pool import Job
from hgsa_solver.preparation import Model
from hgsa_solver.sequences.retiming import find_latest, left_justified
from hgsa_solver.sequences.sequences import sequences_of

# Of the time that a product has to spare. It gets the next share whenever it misses its allowance.
_SHARES = np.array([1, 0.9, 0.6, 0])
_ROUNDS = 10


def right_justified(shop: Shop, plan: Plan, allowances: Allowances) -> Plan:
    """With the plan's sequences. The plan itself, if no later times can be found for them."""
    if shop.traits["has_bulk"]:
        return plan
    operations, stays = shop.operations.copy(), _of_operations(shop, allowances.stays, True)
    operations["deadline"][stays] = plan.start[stays]
    bounded = with_traits(for_staffing(shop), by_makespan=False)._replace(operations=operations)
    sequences = sequences_of(bounded, plan)
    find_latest(bounded, sequences, shop.traits["horizon"], allowances.complete_by, 0)
    latest = sequences.times["latest"][operations["segment"]] + sequences.slots["offset"]
    operations["release"] = np.maximum(latest, plan.start)
    late = left_justified(bounded, plan)
    return late if late and _is_allowed(shop, late, plan, allowances) else plan


def resequenced(model: Model, plan: Plan, allowances: Allowances) -> Job[Plan]:
    """Work that is not needed yet also goes behind work that is. `plan` is right-justified.

    The mirror says where each operation might go, but knows no releases or setups. So the decoder
    places it from there on, and a product that is then too late aims lower in the next round.
    """
    shop, last = model.shop, len(_SHARES) - 1
    ends, aim = completions(shop, plan.end), np.where(allowances.stays, last, 0)
    aim[shop.operations["product"][shop.baseline["operation"]]] = last  # each change would cost
    for _ in range(_ROUNDS):
        if (aim == last).all():
            break
        shortfall = (allowances.complete_by - ends) * (1 - _SHARES[aim])
        end_by = allowances.complete_by - np.ceil(shortfall).astype(np.int64)
        late = yield from _held_back(model, plan, end_by, _of_operations(shop, aim == last, True))
        missed = completions(shop, late.end) > allowances.complete_by
        if not missed.any():
            is_kept = _is_allowed(shop, late, plan, allowances)
            return right_justified(shop, late, allowances) if is_kept else plan
        aim = np.minimum(aim + _with_suppliers(shop, missed), last)
    return plan


def _held_back(model: Model, plan: Plan, end_by: Ints, stays: Flags) -> Job[Plan]:
    """What stays is decoded first, so that it finds its place free."""
    shop = model.shop
    first = NEVER * stays[shop.blocks["first"]]
    ends = np.where(stays, plan.end, _of_operations(shop, end_by, 0))
    backward = code(model.reverse_dsm, -block_ends(shop, plan) - first)
    mirrored = yield from decode(model.mirror, backward, plan.mode, -ends, crews=plan.crew)
    late = reversed_in_time(mirrored).mixed(stays, plan)
    yield
    forward = code(model.dsm, block_starts(shop, late) - first)
    return (yield from decode(shop, forward, plan.mode, late.start, crews=plan.crew))


def _with_suppliers(shop: Shop, products: Flags) -> Flags:
    product, found = shop.operations["product"], products.copy()
    supplier, customer = (product[each] for each in precedences(shop.operations, shop.arcs))
    while (new := found[customer] & ~found[supplier]).any():
        found[supplier[new]] = True
    return found


def _of_operations(shop: Shop, of_products: Ints | Flags, if_pinned: int) -> Ints:
    return np.append(of_products, if_pinned)[shop.operations["product"]]  # type: ignore[no-any-return]


def _is_allowed(shop: Shop, late: Plan, plan: Plan, allowances: Allowances) -> bool:
    stays = _of_operations(shop, allowances.stays, True)
    return bool(
        (completions(shop, late.end) <= allowances.complete_by).all()
        and (late.start <= plan.start)[stays].all()
        and score_of(shop, late)[:2] <= score_of(shop, plan)[:2]
    )
