"""The move that shakes a whole schedule and packs it again: it gains most while gaps are wide."""

import numpy as np

from hgsa_solver.annealing.walk import Walk
from hgsa_solver.decoding.decoder import KEEP_MODES
from hgsa_solver.decoding.packing import decode_in_reverse
from hgsa_solver.kernels.pool import Job
from hgsa_solver.model.shop import ends

_SHAKES = (0.0, 0.1, 0.4, 1.5)  # in mean durations
_PRICE_WEIGHT = (
    0,
    3,
    10,
    30,
)  # how dear a machine's time is against finishing early; 0 keeps the modes
_WORK_PER_OPERATION = 150


def repack(walk: Walk) -> Job[None]:
    model, rng, blocks = walk.model, walk.rng, walk.model.shop.blocks
    by_product = rng.normal(size=len(model.layout.instance.problem.products))[blocks["product"]]
    noise = rng.choice(_SHAKES) * rng.normal(size=len(blocks)) + rng.choice(_SHAKES) * by_product
    finish = np.maximum.reduceat(ends(model.shop, walk.plan), blocks["first"])
    priority = (noise * model.mean_duration).astype(np.int64) - finish
    price_weight = rng.choice(_PRICE_WEIGHT)
    price = price_weight * model.price if price_weight else KEEP_MODES
    plan = yield from decode_in_reverse(model, priority, walk.plan.mode, walk.makespan, price)
    walk.offer(plan)
    walk.moves += 1
    walk.work += _WORK_PER_OPERATION * len(model.shop.modes) + 50_000
