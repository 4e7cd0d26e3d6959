"""What a move asks of a sum, such as the tardiness.

A sum propagates poorly, and deadlines well. So only the products that end inside the region share
a budget. Each of the others gets a deadline: the later of its due time and its present completion.
"""

import math

from hgsa_solver.arrays.objective import charge
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER, NONE, inline, subkernel
from hgsa_solver.kernels.randomness import Stream, below, uniform
from hgsa_solver.moves.lns.network import Network
from hgsa_solver.moves.lns.release import Region

_DRAWS = 12  # of an operation, in search of a product that is late
_LEAST_GAIN, _MOST_GAIN = 0.02, 2.0  # in mean durations
_TRADES = 0.5  # the share of gains that another product may pay for


@subkernel
def hold_the_sum(shop: Shop, region: Region, network: Network) -> None:
    """Set the deadlines and the budget so that the sum cannot rise."""
    state, extent = network.state, region.extent
    for index in range(len(shop.products)):
        product = shop.products[index]
        paid_until = max(region.completion[index], product.charged_from)
        region.end_by[index] = paid_until if product.weight else NEVER
    for operation in region.sequences.by_start[extent.low : extent.high]:
        own = shop.operations[operation]
        if not own.completes:
            continue
        product, seen = shop.products[own.product], region.products[own.product]
        seen.last_operations = 1 + (seen.last_operations if seen.seen_in == extent.move else 0)
        seen.seen_in = extent.move
        if seen.last_operations == product.last_operations and product.weight > 0:
            entry = network.charges[state.charges]
            entry.weight, entry.charged_from = product.weight, product.charged_from
            entry.node, seen.charged_in = own.product, extent.move
            region.end_by[own.product] = NEVER
            state.charges += 1
            state.budget += charge(product, region.completion[own.product])


@subkernel
def ask_for_gain(
    shop: Shop, region: Region, network: Network, mean_duration: float, stream: Stream
) -> None:
    """Have a late product end sooner, perhaps at the cost of another."""
    late = _draw_product(shop, region, NONE, stream)
    if late == NONE:
        return
    product = shop.products[late]
    spread = math.pow(_MOST_GAIN / _LEAST_GAIN, uniform(stream))
    gain = 1 + int(mean_duration * _LEAST_GAIN * spread)
    gain = min(gain, region.completion[late] - product.charged_from)
    if region.products[late].charged_in == region.extent.move:
        network.state.budget -= 1 + int((gain - 1) * uniform(stream) ** 3)
        return
    region.end_by[late] -= gain
    if uniform(stream) < _TRADES:
        allow_rise(shop, region, network, late, product.weight * gain - 1, stream)


@subkernel
def allow_rise(
    shop: Shop, region: Region, network: Network, spared: int, rise: int, stream: Stream
) -> None:
    """Let one product, other than `spared`, end later by as much as costs `rise`."""
    payer, state = _draw_product(shop, region, spared, stream), network.state
    if payer == NONE or region.products[payer].charged_in == region.extent.move:
        state.budget += min(rise, (1 << 63) - 1 - state.budget)
    else:
        region.end_by[payer] += min(rise // shop.products[payer].weight, NEVER)


@inline
def _draw_product(shop: Shop, region: Region, spared: int, stream: Stream) -> int:
    """A late product with work in the region, and with released work if one is found soon."""
    extent = region.extent
    for draw in range(_DRAWS):
        operation = region.sequences.by_start[extent.low + below(stream, extent.high - extent.low)]
        index: int = shop.operations[operation].product
        wanted = 3 * draw >= 2 * _DRAWS or region.members[operation].released_in == extent.move
        if wanted and index != NONE and index != spared:  # noqa: SIM102
            if charge(shop.products[index], region.completion[index]) > 0:
                return index
    return NONE
