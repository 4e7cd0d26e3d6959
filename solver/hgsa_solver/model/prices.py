"""What a tick of each machine is worth, when operations can choose between machines."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hgsa_solver.kernels.jit import kernel
from hgsa_solver.model.shop import Shop

Floats: TypeAlias = NDArray[np.float64]

_ROUNDS = 300
_MODE_VISITS = 6_000_000  # over all rounds, so that a large shop is not kept waiting


def machine_prices(shop: Shop) -> tuple[Floats, float]:
    """Prices with a mean of 1, and the least that all the work costs at those prices.

    Whatever the prices, that cost, divided by the sum of the prices of all places, is a load
    that some place reaches. Raising the price of overloaded machines drives that
    toward the bound of the linear programme that balances the load.
    """
    places = shop.machines["capacity"]
    if not places.any():
        return np.ones(len(places)), 0.0
    price = np.ones(len(places))
    best_price, best_load = price, 0.0
    rounds = min(_ROUNDS, _MODE_VISITS // len(shop.modes)) if shop.blocks["flexible"].any() else 0
    load = np.zeros_like(price)
    for step in np.geomspace(0.5, 0.01, max(rounds, 1)):
        _buy_cheapest(shop, price, load)
        mean_load = float((price * load).sum() / (price * places).sum())
        if mean_load > best_load:
            best_price, best_load = price, mean_load
        price = price * (
            1 + step * np.clip(load / places.clip(1) / max(mean_load, 1e-9) - 1, -1, 1)
        )
        price /= np.average(price, weights=places)
    return best_price, best_load * float(places.sum())


@kernel
def _buy_cheapest(shop: Shop, price: Floats, load: Floats) -> None:
    for machine in range(len(load)):
        load[machine] = 0
    for operation in range(len(shop.operations)):
        own = shop.operations[operation]
        cheapest = shop.modes[own.first_mode]
        for index in range(own.first_mode + 1, own.end_mode):
            mode = shop.modes[index]
            if price[mode.machine] * mode.duration < price[cheapest.machine] * cheapest.duration:
                cheapest = mode
        load[cheapest.machine] += cheapest.duration
