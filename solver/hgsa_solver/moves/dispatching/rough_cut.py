"""The move that settles the order of the products in a rough shop, and dispatches toward that.

Which products to give up is a packing problem, and a dispatch is too slow and too noisy to try
many answers. The rough shop tries thousands in the same time.
"""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.objective import best_of, score_of
from hgsa_solver.arrays.shop import completions
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.dispatching.capacity import rough_shop, shop_clock
from hgsa_solver.moves.dispatching.move import Dispatching, due_times, toward, varied
from hgsa_solver.moves.dispatching.sequencing import anneal, calibrate, new_sequencing, time_all
from hgsa_solver.moves.protocol import Move
from hgsa_solver.moves.walk import WORK_PER_TURN, Walk
from hgsa_solver.preparation import Model

_FEWEST_PRODUCTS, _MOST_PRODUCTS = 3, 2_000
_MOST_MODES = 25_000  # or a turn would outlast a generation
# Each turn draws these four, since no rough shop is right.
_QUEUEING = 0.9, 1.4  # the time that a path takes, against its work
_PESSIMISM = 1.1, 2.0  # the rough value of the plan's order, against its real one
_TRUST = 0.2, 0.8  # the share of each product's error there that it is expected to keep
_LOAD_ERROR = 0.04  # of each centre
_HASTE = 0.01  # in mean weights
_HOTTEST, _COOLEST, _FINAL_HEAT = 10.0, 0.4, 0.1  # in mean weights times mean durations
_TIMINGS_EACH, _MOST_TIMINGS = 2_000, 600_000  # of products
_FEWEST_STAGES = 8
# A dispatch is a draw, and the walk's plan is the best of many. So a new order gets a few too.
_DISPATCHES, _VARIATIONS, _HOPELESS = 3, 5, 1.2


class RoughCut(Move):
    understands = Dispatching.understands

    @staticmethod
    def suits(model: Model) -> bool:
        has_the_size = _FEWEST_PRODUCTS <= len(model.shop.products) <= _MOST_PRODUCTS
        return has_the_size and len(model.shop.modes) <= _MOST_MODES and Dispatching.suits(model)

    def __init__(self, walk: Walk) -> None:
        self._walk, self._clock = walk, shop_clock(walk.model.shop, walk.plan)
        sequence = np.argsort(completions(walk.model.shop, walk.plan.end))
        self._shop, self._step = rough_shop(walk.model, walk.plan, self._clock, sequence)

    def turn(self, moves: int) -> Job[None]:
        walk, shop, last = self._walk, self._walk.model.shop, self._walk.moves + moves
        due = due_times(shop, (yield from self._resequenced()))
        best = yield from toward(walk, due, walk.plan, 0)
        for number in range(1, _DISPATCHES + _VARIATIONS):
            if walk.moves >= last:
                break
            if number < _DISPATCHES:
                plan = yield from toward(walk, due, best, walk.rng.choice((0, 0.5)))
            elif score_of(shop, best).cost <= _HOPELESS * walk.score.cost:
                plan = yield from varied(walk, best)
            else:
                break
            best = best_of(shop, best, plan)
        walk.offer(best)

    def _resequenced(self) -> Job[Ints]:
        """Return the completions in a better order."""
        walk, model, rng = self._walk, self._walk.model, self._walk.rng
        (count, centres), end = self._shop.load.shape, completions(model.shop, walk.plan.end)
        shop = self._shop._replace(load=self._shop.load * rng.lognormal(0, _LOAD_ERROR, centres))
        sequence, haste = np.argsort(end), _HASTE * model.mean_weight
        space = new_sequencing(shop, sequence, rng.uniform(*_QUEUEING), haste)
        calibrate(shop, space, walk.score.value * rng.uniform(*_PESSIMISM))
        error = self._clock.read(end) / self._step - space.completion
        space.bias[:] = rng.uniform(*_TRUST) * error
        time_all(shop, space)

        timings = min(_TIMINGS_EACH * count, _MOST_TIMINGS)
        work = timings * (4 + centres)
        stages = max(work // WORK_PER_TURN, _FEWEST_STAGES)
        hottest = _HOTTEST * (_COOLEST / _HOTTEST) ** rng.random()
        for heat in np.geomspace(hottest, _FINAL_HEAT, stages):
            temperature = heat * model.mean_weight * model.mean_duration
            anneal(shop, space, temperature, timings // stages, walk.position.stream)
            yield
        walk.count(0, work)
        time_all(shop, space)
        end = self._clock.moments(space.completion * self._step)
        return end.clip(max=model.shop.traits["reach"])
