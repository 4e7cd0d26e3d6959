"""Shakes a plan's order, and decodes it backward and then forward. It gains while gaps are wide."""

import numpy as np

from hgsa_solver.arrays.rules import CLASSIC_RULES, SHARING_RULES, WORKS_RULES
from hgsa_solver.arrays.shop import block_ends
from hgsa_solver.decoding.decoder import any_mode
from hgsa_solver.decoding.reverse import decode_in_reverse
from hgsa_solver.kernels.pool import Job
from hgsa_solver.moves.protocol import Move

_SHAKES = (0.0, 0.1, 0.4, 1.5)  # in mean durations
# How dear a machine's time is against finishing early; 0 keeps the modes.
_PRICE_WEIGHTS = (0, 3, 10, 30)
_WORK_PER_MODE, _WORK_PER_MOVE = 150, 50_000


class ForwardBackward(Move):
    understands = CLASSIC_RULES | WORKS_RULES | SHARING_RULES

    def turn(self, moves: int) -> Job[None]:
        walk = self._walk
        model, rng, shop, plan = walk.model, walk.rng, walk.model.shop, walk.plan
        by_product = rng.normal(size=len(shop.products))[shop.blocks["product"]]
        noise = rng.choice(_SHAKES) * rng.normal(size=len(shop.blocks))
        noise += rng.choice(_SHAKES) * by_product
        priority = (noise * model.mean_duration).astype(np.int64) - block_ends(shop, plan)
        end_by = walk.score.makespan
        price_weight = rng.choice(_PRICE_WEIGHTS)
        wish = any_mode(shop) if price_weight else plan.mode
        price = price_weight * model.price
        walk.offer((yield from decode_in_reverse(model, priority, wish, end_by, price)))
        walk.count(1, _WORK_PER_MODE * len(shop.modes) + _WORK_PER_MOVE)
