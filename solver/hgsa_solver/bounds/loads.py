"""What is sure about furnaces, however their loads are formed."""

import numpy as np

from hgsa_solver.arrays.shop import Shop
from hgsa_solver.bounds.queues import Workload
from hgsa_solver.kernels.jit import NONE
from hgsa_solver.timing.clock import WorkingClock


def loads_as_places(shop: Shop) -> Shop:
    """A shop that has every plan of this one, and no loads: a furnace has a place for each lot
    that a load could hold, and no changeovers. Only bounds may read it."""
    if not shop.traits["has_loads"]:
        return shop
    machines, modes = shop.machines.copy(), shop.modes.copy()
    machines["capacity"] = machines["at_once"]
    modes["changes_over"] &= modes["recipe"] == NONE
    return shop._replace(machines=machines, modes=modes)


def furnace_bound(load: Workload) -> int:
    """Each recipe needs enough loads for its sizes, and one for each lot of over half the room."""
    shop, paths, queues, *_ = load
    bound, operations = 0, shop.operations
    for machine in queues.busiest[shop.machines["room"][queues.busiest] > 0].tolist():
        queue, room = queues.of(machine), int(shop.machines["room"][machine])
        queue = queue[operations["end_mode"][queue] - operations["first_mode"][queue] == 1]
        queue = queue[~shop.modes["pinned"][operations["first_mode"][queue]]]
        if not len(queue):
            continue
        modes = shop.modes[operations["first_mode"][queue]]
        _, example, recipe = np.unique(modes["recipe"], return_index=True, return_inverse=True)
        sizes = np.bincount(recipe, modes["size"]).astype(np.int64)
        large = np.bincount(recipe, modes["size"] > room // 2).astype(np.int64)
        loads = np.maximum(-(-sizes // room), large)
        work = (loads * modes["duration"][example]).sum(keepdims=True)
        calendar, start = int(shop.machines["calendar"][machine]), int(paths.head[queue[0]])
        [end] = WorkingClock(shop.stops, calendar, start).moments(work)
        bound = max(bound, int(end + paths.tail[queue].min()))
    return bound
