"""Makespans that no schedule can beat."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_solver.arrays.prices import Floats
from hgsa_solver.arrays.shop import Shop
from hgsa_solver.bounds.queues import Workload, worked_by
from hgsa_solver.kernels.heap import new_heap, pop, push
from hgsa_solver.kernels.jit import NEVER, Record, Records, inline, kernel, record
from hgsa_solver.timing.calendar import work_between, worked_until
from hgsa_solver.timing.changeovers import changeover

_JOB = record(head="i8", left="i8", tail="i8")
_EDGE = record(distance="i8", work="f8")
_MOST_PAIRS = 4_000_000  # of families, over all machines


def critical_path_bound(load: Workload) -> int:
    return int((load.paths.finish + load.paths.tail).max(initial=0))


def shared_load_bound(load: Workload) -> int:
    """The machines must work for what the work costs, though each waits for its first work to
    arrive, and must be done with its last before the end."""
    shop, paths, _, price, cost = load
    if cost == 0:
        return 0
    start = int(paths.head.min())
    modes = shop.operations["end_mode"] - shop.operations["first_mode"]
    opening = _edges(shop, np.repeat(paths.head - start, modes))
    closing = _edges(shop, np.repeat(paths.tail, modes))
    certain_cost = cost * (1 - 1e-9)  # rounding errors must not raise a bound
    return _earned_by(shop, price, opening, closing, start, certain_cost)


def _edges(shop: Shop, distance: Ints) -> Records:
    """For each machine, the distance from one end of the plan within which it is idle the most,
    even if it does all the work that could be there.

    Work of 2 can arrive at 3, and the rest at 10. By 3 the machine has idled for 3, and by 10 for
    at least 8. So its edge has a `distance` of 10, and a `work` of 2.
    """
    edges, work = np.zeros(len(shop.machines), _EDGE), np.zeros(len(shop.machines))
    _find_edges(shop, np.argsort(distance, kind="stable"), distance, work, edges)
    return edges


@kernel
def _find_edges(shop: Shop, order: Ints, distance: Ints, work: Floats, edges: Records) -> None:
    for index in order:
        machine = shop.modes[index].machine
        edge, places = edges[machine], float(shop.machines[machine].capacity)
        if (distance[index] - edge.distance) * places > work[machine] - edge.work:
            edge.distance, edge.work = distance[index], work[machine]
        work[machine] += shop.modes[index].duration


@kernel
def _earned_by(
    shop: Shop, price: Floats, opening: Records, closing: Records, start: int, cost: float
) -> int:
    low, high = start, NEVER
    while low < high:
        end, earned = (low + high) >> 1, 0.0
        for index in range(len(price)):
            machine, first, last = shop.machines[index], opening[index], closing[index]
            opened = min(start + first.distance, end)
            closes = max(end - last.distance, opened)
            work = min(first.work, _room(shop, machine, start, opened))
            work += _room(shop, machine, opened, closes)
            earned += price[index] * (work + min(last.work, _room(shop, machine, closes, end)))
        low, high = (low, end) if earned >= cost else (end + 1, high)
    return low


@inline
def _room(shop: Shop, machine: Record, start: int, end: int) -> float:
    return float(machine.capacity) * work_between(shop.stops, machine.calendar, start, end)


def places_bound(load: Workload) -> int:
    """Each place waits for a head of its own, and is followed by a tail of its own (Carlier)."""
    bound, (shop, (head, _, tail, shortest), queues, *_) = 0, load
    for machine in queues.busiest.tolist():
        queue, places = queues.of(machine), int(shop.machines["capacity"][machine])
        if 1 < places <= len(queue):
            parts = head[queue[:places]], shortest[queue], np.sort(tail[queue])[:places]
            bound = max(bound, -(-sum(np.concatenate(parts).tolist()) // places))
    return bound


def changeover_bound(load: Workload) -> int:
    """A machine must change over to each family of its queue but the first."""
    shop, paths, queues, *_ = load
    bound, pairs_left, modes = 0, _MOST_PAIRS, shop.modes
    for machine in queues.busiest.tolist() if shop.traits["has_changeovers"] else ():
        queue = queues.of(machine)
        own = shop.operations["first_mode"][queue].astype(np.int64)
        if not modes["changes_over"][own].any():
            continue
        possible = np.flatnonzero(modes["machine"] == machine)
        possible = possible[np.unique(modes["family"][possible], return_index=True)[1]]
        own = own[np.unique(modes["family"][own], return_index=True)[1]]
        # Fixed work may need no changeover, and then what follows it in its family needs none.
        fixed = modes["family"][modes["fixed"] & (modes["machine"] == machine)]
        own = own[~np.isin(modes["family"][own], fixed)]
        if len(own) < 2 or (pairs_left := pairs_left - len(own) * len(possible)) < 0:
            continue
        least = np.empty(len(own), np.int64)
        _least_changeovers(shop, possible, own, least)
        work = paths.shortest[queue].sum(keepdims=True) + least.sum() - least.max()
        [end] = worked_by(shop, machine, int(paths.head[queue[0]]), work)
        bound = max(bound, int(end + paths.tail[queue].min()))
    return bound


@kernel
def _least_changeovers(shop: Shop, sources: Ints, targets: Ints, least: Ints) -> None:
    for index in range(len(targets)):
        target, least[index] = shop.modes[targets[index]], NEVER
        for source in sources:
            if shop.modes[source].family != target.family:
                least[index] = min(least[index], changeover(shop.pairs, shop.modes[source], target))


def one_machine_bound(load: Workload) -> int:
    """The best that any one machine could do if it might interrupt its operations, and give all
    its places to one of them."""
    shop, paths, queues, *_ = load
    jobs = np.zeros(len(queues.operations), _JOB)
    for field, values in (("head", paths.head), ("left", paths.shortest), ("tail", paths.tail)):
        jobs[field] = values[queues.operations]
    return _longest_tail_first(shop, jobs, queues.first, new_heap(len(jobs)))


@kernel
def _longest_tail_first(shop: Shop, jobs: Records, first_job: Ints, heap: Records) -> int:
    """Jackson's preemptive schedule, on a clock that counts the work done on the machine."""
    bound, stops = 0, shop.stops
    for machine in range(len(first_job) - 1):
        arrival, end = first_job[machine], first_job[machine + 1]
        calendar, places = shop.machines[machine].calendar, shop.machines[machine].capacity
        if arrival == end or jobs[end - 1].head - jobs[arrival].head > NEVER // places:
            continue
        origin = jobs[arrival].head
        for index in range(arrival, end):
            jobs[index].head = work_between(stops, calendar, origin, jobs[index].head) * places
        now, waiting = 0, 0
        while arrival < end or waiting > 0:
            if waiting == 0:
                now = max(now, jobs[arrival].head)
            while arrival < end and jobs[arrival].head <= now:
                waiting = push(heap, waiting, -jobs[arrival].tail, arrival)
                arrival += 1
            job = jobs[heap[0].item]
            run = min(job.left, jobs[arrival].head - now) if arrival < end else job.left
            job.left -= run
            now += run
            if job.left == 0:
                done = worked_until(stops, calendar, origin, -(-now // places))
                bound = max(bound, done + job.tail)
                waiting = pop(heap, waiting)
    return bound
