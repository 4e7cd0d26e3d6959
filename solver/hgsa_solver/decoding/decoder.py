"""Active decoding (paper 3.4): each block goes whole into the earliest gaps that hold it."""

from collections.abc import Callable

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.crews import for_staffing, staff_as_witness
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Plan, Shop, empty_plan, no_crews
from hgsa_solver.decoding.placement import fit_block, take_block
from hgsa_solver.decoding.placer import POLICY, Placer
from hgsa_solver.decoding.timetable import book, empty_timetable
from hgsa_solver.kernels.addresses import address_of, call_at
from hgsa_solver.kernels.jit import NONE, inline, kernel, new_record, signed
from hgsa_solver.kernels.pool import Job
from hgsa_solver.timing.modes import end_of

PROBES_PER_CALL = 30_000

_MOST_PATIENCE, _LEAST_PATIENCE = 256, 8
_MISSES_IN_ALL = 3_000_000  # patience times operations

_decoder: list[int] = []  # its address, once it is loaded


def any_mode(shop: Shop) -> Ints:
    """Wishes that leave every choice to the decoder."""
    return np.full(len(shop.operations), NONE)


def new_placer(
    shop: Shop, plan: Plan, wish: Ints, price: Floats | None = None, not_before: Ints | int = 0
) -> Placer:
    """Its timetable has the held blocks already, and so has `plan`. It staffs the shop's modes."""
    count = len(shop.operations)
    patience = min(max(_MISSES_IN_ALL // count, _LEAST_PATIENCE), _MOST_PATIENCE)
    policy = new_record(POLICY, patience=patience)
    placer = Placer(
        policy,
        plan,
        empty_timetable(shop),
        wish,
        np.maximum(shop.operations["release"], not_before),
        np.zeros(len(shop.machines)) if price is None else price,
        np.empty(count, np.int64),
        no_crews(shop),
        np.empty(shop.traits["most_needs"], np.int64),
    )
    if not _decoder:
        _decoder.append(address_of(place_genes, shop, placer, placer.least_end, 0, 0))
    policy["decoder"] = _decoder[0]
    _hold(shop, placer)
    return placer


def decode(
    shop: Shop,
    chromosome: Ints,
    wish: Ints,
    not_before: Ints | int = 0,
    price: Floats | None = None,
    in_a_hurry: Callable[[], bool] = lambda: False,
    crews: Ints | int = NONE,
) -> Job[Plan]:
    """Build the chromosome's schedule, with the modes and crews wished for wherever they can work.

    In a hurry it gives up sooner on filling gaps.
    """
    shop, position, count = for_staffing(shop), 0, len(chromosome)
    placer = new_placer(shop, empty_plan(shop), wish, price, not_before)
    placer.wished_crew[:] = crews
    while (position := place_genes(shop, placer, chromosome, position, count)) < count:
        yield
        if in_a_hurry():
            placer.policy["patience"] = 2
    return placer.plan


@kernel
def _hold(shop: Shop, placer: Placer) -> None:
    plan = placer.plan
    for operation in range(len(shop.operations) if shop.traits.has_deadlines else 0):
        own = shop.operations[operation]
        if shop.blocks[own.block].held:
            mode = shop.modes[own.witness_mode]
            plan.start[operation], plan.mode[operation] = own.witness, own.witness_mode
            if mode.needs:
                staff_as_witness(shop, mode, plan.crew[operation])
            plan.end[operation] = end_of(shop.stops, mode, own.witness)
            book(shop, placer.timetable, plan, operation)


@kernel
def place_genes(shop: Shop, placer: Placer, chromosome: Ints, low: int, high: int) -> int:
    """Place `chromosome[low:high]`, or as much as a few milliseconds allow. Return how far."""
    pause_at = placer.policy.probes + PROBES_PER_CALL
    while low < high and placer.policy.probes < pause_at:
        block = shop.blocks[chromosome[low]]
        if not block.held:
            fit_block(shop, placer, block)
            take_block(shop, placer, block)
        low += 1
    return low


@inline
def call_decoder(shop: Shop, placer: Placer, chromosome: Ints, low: int, high: int) -> int:
    """`place_genes` for other kernels, which then need no copy of the decoder."""
    arguments = shop, placer, chromosome, signed(low), signed(high)
    return signed(call_at(placer.policy.decoder, arguments))
