"""Bounds a sum by putting a price on machine time (Lagrangian relaxation).

By any date, a machine has done no more work than it has had time for. So let all work that is
done by that date pay a price, and let each product alone choose the completion that costs it the
least in machine time and lateness. That cost, less the price of all the time there is, is a bound
whatever the prices are. These multipliers rise where more time is asked for than there is.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.paths import Paths, latest_ends
from hgsa_solver.arrays.prices import Floats, machine_time
from hgsa_solver.arrays.shop import Shop, completions, ranges
from hgsa_solver.kernels.jit import NEVER, NONE, Record, inline, kernel

MOST_DATES = 255  # so that a byte names one

_FIRST_STEP = 2.0  # of the logarithm of a price, times the share by which demand exceeds the room
_PATIENT_ROUNDS = 50.0  # after which the steps begin to shrink
_MEMORY = 0.5  # of earlier demand, since the products flock to whatever is cheapest now
_MOST_EXCESS = 0.5
_ROUNDING = 1e-9  # which must not raise a bound


class _Subproblems(NamedTuple):
    """Rows are operations, products or machines. Columns are the dates, and then "later"."""

    done_by: NDArray[np.uint8]  # an operation's date, for each date of its product's completion
    lateness: Floats  # what a product costs at least, if it is not complete by the date before
    cost: Floats  # and with its machine time
    chosen: Ints  # each product's date
    rate: Floats  # for a tick of work that is done by the date: its price, and all later ones
    demand: Floats


class Lagrangian:
    """The dates must rise. All are surveyed before the first round."""

    def __init__(self, shop: Shop, mirror: Shop, paths: Paths, dates: Ints) -> None:
        products, machines = shop.products, shop.machines
        alone = completions(shop, paths.finish + paths.tail)[:, None]
        late = np.maximum(np.append(-NEVER, dates + 1), alone) - products["charged_from"][:, None]
        lateness = products["weight"][:, None].astype(float) * late.clip(0)
        lateness[np.append(dates, NEVER) < alone] = np.inf
        rate, demand = np.zeros((2, len(machines), len(dates) + 1))
        chosen = np.zeros(len(products), np.int64)
        done_by = np.full((len(shop.operations), len(dates) + 1), len(dates), np.uint8)
        self._shop, self._mirror, self.dates = shop, mirror, dates
        self._opens = np.full(len(machines), NEVER)
        modes, owner = ranges(shop.operations["first_mode"], shop.operations["end_mode"])
        np.minimum.at(self._opens, shop.modes["machine"][modes], paths.head[owner])
        self._parts = _Subproblems(done_by, lateness, lateness.copy(), chosen, rate, demand)
        self._room, self._excess = np.zeros((2, len(machines), len(dates)))
        weight_per_tick = products["weight"].sum(dtype=float) / max(paths.shortest.sum(), 1)
        span = max(dates[-1] - paths.head.min(), 1)
        self._prices = np.full(self._room.shape, weight_per_tick * span / len(dates))
        self._added = self._rounds = 0

    @property
    def has_all_dates(self) -> bool:
        return self._added == len(self.dates)

    def add_date(self) -> None:
        """For the next date, note when each operation must end, and how much time there is."""
        column, date = self._added, int(self.dates[self._added])
        latest = latest_ends(self._mirror, date)
        self._parts.done_by[:, column] = np.searchsorted(self.dates, latest)
        self._room[:, column] = machine_time(self._shop, self._opens, date)
        self._added += 1

    def iterate(self) -> int:
        """Return the bound that the present prices prove, and adjust them."""
        parts, prices, room = self._parts, self._prices, self._room
        parts.rate[:, :-1] = prices[:, ::-1].cumsum(axis=1)[:, ::-1]
        parts.cost[:], parts.demand[:] = parts.lateness, 0
        paid = _choose_dates(self._shop, parts, np.empty(parts.rate.shape[1]))
        proven = paid * (1 - _ROUNDING) - (prices * room).sum() * (1 + _ROUNDING)
        excess = parts.demand[:, :-1].cumsum(axis=1) / room.clip(1) - 1
        self._excess += (1 - _MEMORY) * (excess.clip(-_MOST_EXCESS, _MOST_EXCESS) - self._excess)
        self._rounds += 1
        prices *= np.exp(_FIRST_STEP / math.sqrt(1 + self._rounds / _PATIENT_ROUNDS) * self._excess)
        return math.ceil(float(proven))


@kernel
def _choose_dates(shop: Shop, parts: _Subproblems, least: Floats) -> float:
    """Return what the products pay, and note the work that they ask for by each date."""
    paid = 0.0
    for operation in range(len(shop.operations)):
        if shop.operations[operation].product != NONE:
            _charge(shop, parts, operation, least)
    for product in range(len(parts.chosen)):
        cost, chosen = parts.cost[product], 0
        for date in range(len(cost)):
            if cost[date] <= cost[chosen]:
                chosen = date
        parts.chosen[product] = chosen
        paid += cost[chosen]
    for operation in range(len(shop.operations)):
        own = shop.operations[operation]
        if own.product != NONE:
            date = parts.done_by[operation][parts.chosen[own.product]]
            cheapest = shop.modes[own.first_mode]
            for mode in shop.modes[own.first_mode + 1 : own.end_mode]:
                if _price(parts, mode, date) < _price(parts, cheapest, date):
                    cheapest = mode
            parts.demand[cheapest.machine][date] += cheapest.duration
    return paid


@inline
def _charge(shop: Shop, parts: _Subproblems, operation: int, least: Floats) -> None:
    """Add the least price that it can pay to each of its product's costs."""
    own = shop.operations[operation]
    for date in range(len(least)):
        least[date] = _price(parts, shop.modes[own.first_mode], date)
    for mode in shop.modes[own.first_mode + 1 : own.end_mode]:
        for date in range(len(least)):
            least[date] = min(least[date], _price(parts, mode, date))
    cost, done_by = parts.cost[own.product], parts.done_by[operation]
    for date in range(len(cost)):
        cost[date] += least[done_by[date]]


@inline
def _price(parts: _Subproblems, mode: Record, date: int) -> float:
    return float(parts.rate[mode.machine][date] * mode.duration)
