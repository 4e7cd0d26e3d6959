"""Weighted tardiness or flow time that no schedule can beat."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.paths import Paths
from hgsa_solver.arrays.shop import Shop, completions
from hgsa_solver.bounds.assignment import HIGHEST_COST, cheapest_assignment
from hgsa_solver.bounds.queues import Queues, Workload, worked_by
from hgsa_solver.kernels.jit import NEVER
from hgsa_solver.kernels.pool import finished

_MOST_PRODUCTS = 150  # in one queue, since assigning them takes cubic time
_BUSIEST = 4  # machines whose queues are tried


def queueing_bound(load: Workload) -> int:
    """What each product costs alone in the shop, and what the worst queue adds to that."""
    shop, paths, queues, *_ = load
    products, alone = shop.products, completions(shop, paths.finish + paths.tail)
    unpaid_until = np.maximum(alone, products["charged_from"])
    late = (unpaid_until - products["charged_from"]).tolist()
    total = sum(weight * by for weight, by in zip(products["weight"].tolist(), late, strict=True))

    busiest = queues.busiest[:_BUSIEST].tolist()
    return int(total + max(_queueing(shop, paths, queues, m, unpaid_until) for m in busiest))


def _queueing(shop: Shop, paths: Paths, queues: Queues, machine: int, unpaid_until: Ints) -> int:
    """The k-th product to leave a machine follows at least the k - 1 with the least work there."""
    queue, weights = queues.of(machine), np.append(shop.products["weight"], 0)
    queue = queue[weights[shop.operations["product"][queue]] > 0]
    if len(queue) < 2:
        return 0
    products, owner = np.unique(shop.operations["product"][queue], return_inverse=True)
    work, tail = np.zeros(len(products), np.int64), np.full(len(products), NEVER)
    np.add.at(work, owner, paths.shortest[queue])
    np.minimum.at(tail, owner, paths.tail[queue])
    leave_by = unpaid_until[products] - tail
    urgent = np.argsort(leave_by, kind="stable")[:_MOST_PRODUCTS]
    work, leave_by, weight = work[urgent], leave_by[urgent, None], weights[products[urgent], None]
    least = np.sort(work)
    through = np.cumsum(least) + (work[:, None] - least).clip(0)
    late = worked_by(shop, machine, int(paths.head[queue[0]]), through) - leave_by
    return finished(cheapest_assignment(weight * late.clip(0, HIGHEST_COST // weight)))
