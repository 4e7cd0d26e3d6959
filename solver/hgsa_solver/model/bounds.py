"""Makespans that no schedule can beat."""

import math

import numpy as np

from hgsa_solver.domain.instance import Ints
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import NEVER, Records, kernel, record
from hgsa_solver.model.calendar import Calendar, first_ending_after
from hgsa_solver.model.paths import Paths
from hgsa_solver.model.shop import Shop

_JOB = record(head="i8", left="i8", tail="i8")


def critical_path_bound(paths: Paths) -> int:
    return int((paths.finish + paths.tail).max(initial=0))


def shared_load_bound(paths: Paths, load: float) -> int:
    """Some machine carries `load`, after the first head and before the last tail."""
    if load == 0:
        return 0
    certain_load = math.ceil(load * (1 - 1e-9))  # rounding errors must not raise a bound
    return int(paths.head.min()) + certain_load + int(paths.tail.min())


def one_machine_bound(shop: Shop, paths: Paths) -> int:
    """The best that any one machine could do if it might interrupt its operations."""
    first_mode, end_mode = shop.operations["first_mode"], shop.operations["end_mode"]
    tied = np.flatnonzero((end_mode - first_mode == 1) & (paths.shortest > 0))
    machine = shop.modes["machine"][first_mode[tied]]
    order = np.lexsort((paths.head[tied], machine))
    jobs = np.zeros(len(tied), _JOB)
    for field, values in (("head", paths.head), ("left", paths.shortest), ("tail", paths.tail)):
        jobs[field] = values[tied[order]]
    first_job = np.searchsorted(machine[order], np.arange(len(shop.calendar.first)))
    return _longest_tail_first(jobs, first_job, shop.calendar, new_heap(len(jobs)))


@kernel
def _longest_tail_first(jobs: Records, first_job: Ints, calendar: Calendar, heap: Records) -> int:
    """Jackson's preemptive schedule on each machine, which also pauses for downtime."""
    bound = 0
    for machine in range(len(first_job) - 1):
        arrival, end = first_job[machine], first_job[machine + 1]
        stop, end_stop = calendar.first[machine], calendar.first[machine + 1]
        now, waiting = 0, 0
        while arrival < end or waiting > 0:
            if waiting == 0:
                now = max(now, jobs[arrival].head)
            while arrival < end and jobs[arrival].head <= now:
                waiting = push(heap, waiting, -jobs[arrival].tail, arrival)
                arrival += 1
            pause = jobs[arrival].head if arrival < end else NEVER
            stop = first_ending_after(calendar.stops, stop, end_stop, now)
            if stop < end_stop:
                if calendar.stops[stop].start <= now:
                    now = calendar.stops[stop].end
                    continue
                pause = min(pause, calendar.stops[stop].start)
            job = jobs[heap[0].item]
            run = min(job.left, pause - now)
            job.left -= run
            now += run
            if job.left == 0:
                bound = max(bound, now + job.tail)
                waiting = pop(heap, waiting)
    return bound
