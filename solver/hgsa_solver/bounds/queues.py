"""The work that each machine cannot hand to another."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.paths import Paths
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.kernels.jit import NEVER
from hgsa_solver.timing.clock import WorkingClock

_BUSIEST = 50


class Queues(NamedTuple):
    """Machine m has `operations[first[m] : first[m + 1]]`, sorted by head."""

    first: Ints
    operations: Ints
    busiest: Ints  # the machines that need the longest for their queues, and that one first

    def of(self, machine: int) -> Ints:
        return self.operations[self.first[machine] : self.first[machine + 1]]


class Workload(NamedTuple):
    """What a first bound is worked out from."""

    shop: Shop
    paths: Paths
    queues: Queues
    price: Floats  # of a tick of each machine
    cost: float  # the least that all the work costs at those prices


def find_queues(shop: Shop, paths: Paths) -> Queues:
    machine, first_mode = shop.modes["machine"], shop.operations["first_mode"]
    lowest, highest = (pick.reduceat(machine, first_mode) for pick in (np.minimum, np.maximum))
    tied = (lowest == highest) & (paths.shortest > 0) & shop.machines["limited"][lowest]
    operations = np.flatnonzero(tied)
    operations = operations[np.lexsort((paths.head[operations], lowest[operations]))]
    first = np.searchsorted(lowest[operations], np.arange(len(shop.machines) + 1))
    load = np.diff(np.append(0, np.cumsum(paths.shortest[operations]))[first])
    loaded = np.argsort(-load / shop.machines["capacity"].clip(1), kind="stable")[:_BUSIEST]
    # A machine that works few hours can be the bottleneck with little work.
    now = int(paths.head.min(initial=NEVER))
    ends = np.array([worked_by(shop, machine, now, load[[machine]])[0] for machine in loaded])
    return Queues(first, operations, loaded[np.argsort(-ends, kind="stable")])


def worked_by(shop: Shop, machine: int, start: int, work: Ints) -> Ints:
    """When the machine's places together can have done each amount of work, from `start` on."""
    own = shop.machines[machine]
    clock = WorkingClock(shop.stops, int(own["calendar"]), start)
    return clock.moments(-(-work // max(int(own["capacity"]), 1)))
