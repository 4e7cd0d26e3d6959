"""What each machine is left with: its stops, and the fixed work that still takes it."""

from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import NOT_FIXED, Flags, Instance, Ints
from hgsa_shop.model.pacing import Checkpoint
from hgsa_solver.arrays.shop import ranges
from hgsa_solver.kernels.jit import NONE
from hgsa_solver.layout.needs import held_by_facts
from hgsa_solver.layout.stops import list_stops
from hgsa_solver.timing.packing import Stops

_LEAST_WEEKS = 8
_LEEWAY = 3  # times the work of the busiest machine and the longest product


class Reservations(NamedTuple):
    """Fixed and started work from now on. What has begun already starts at BEGUN."""

    machine: Ints
    start: Ints
    end: Ints
    family: Ints
    size: Ints  # of a whole load. One that has begun is full, as nothing joins it


BEGUN = -1


class Availability(NamedTuple):
    stops: list[Stops]  # from now on; machines that stop alike share them
    pattern: Ints  # each machine's index into `stops`, or NONE
    resource_pattern: Ints
    pinned: Reservations
    held: Ints  # rows of (resource, amount) for the last of those


def calendar_reach(instance: Instance, stretch: int) -> int | None:
    """How far to expand the calendars, if any is used. `stretch` multiplies the estimate."""
    if (instance.calendar == NONE).all() and (instance.resource_calendar == NONE).all():
        return None
    is_open, mode = instance.fixed_start == NOT_FIXED, instance.workable_mode
    share = np.array([calendar.open_share or 1 for calendar in instance.calendars] + [1])
    machine = instance.mode_machine[mode]
    elapsed = is_open * instance.mode_duration[mode] / share[instance.calendar[machine]]
    choices = np.diff(instance.first_mode)
    load = np.bincount(machine, elapsed / choices / instance.places[machine]).max()
    load = max(load, _resource_load(instance, is_open, share))
    np.add.at(elapsed, instance.arcs[:, 0], instance.arcs[:, 2])
    work = _LEEWAY * (load + np.bincount(instance.product, elapsed).max())
    placed = np.concatenate((instance.release, instance.fixed_end, instance.workable_start))
    begins = int(max(placed.max(), instance.now))
    reach = begins + int(stretch * (work + _LEAST_WEEKS * instance.ticks_per_week))
    reach = max([reach, *instance.just_in_time_aims().values()])
    return min(reach, max(instance.calendar_limit, begins + instance.ticks_per_week))


def _resource_load(instance: Instance, is_open: Flags, share: Ints) -> float:
    """How long the busiest resource takes, if each need is spread over its candidates."""
    mode = instance.workable_mode[is_open]
    need, owner = ranges(*instance.mode_needs[mode].T)
    first, end = instance.first_entry[need], instance.first_entry[need + 1]
    whole, setup = instance.mode_duration[mode][owner], instance.setup[is_open][owner]
    length = np.where(instance.need_setup_only[need], setup, whole)
    entries, owner = ranges(first, end)
    work = (length / (end - first) * instance.need_amount[need])[owner]
    load = np.bincount(instance.entry_resource[entries], work, len(instance.resource_capacity))
    return float(
        (load / instance.resource_capacity / share[instance.resource_calendar]).max(initial=0)
    )


def availability(instance: Instance, until: int | None, checkpoint: Checkpoint) -> Availability:
    reserved = _reservations(instance)
    pausing = np.repeat(instance.resumable, np.diff(instance.first_mode))
    # On a plain machine nothing can tell fixed work from downtime, which is cheaper.
    plain = (instance.capacity == 1) & (instance.calendar == NONE)
    plain[instance.mode_machine[pausing]] = plain[instance.changeovers[:, 0]] = False
    as_stops = plain[reserved.machine]
    count = len(plain)
    absences = instance.resource_downtime + np.array([count, 0, 0])
    own = np.concatenate((instance.downtime, absences, np.column_stack(reserved[:3])[as_stops]))
    own = own[own[:, 2] > instance.now]
    own = own[np.argsort(own[:, 0], kind="stable")]
    edges = np.searchsorted(own[:, 0], np.arange(1, count + len(instance.resource_capacity)))
    rows = np.split(np.maximum(own[:, 1:], instance.now), edges)
    stops, pattern = list_stops(instance, rows, until or 0, checkpoint)
    held = held_by_facts(instance)
    # One more machine runs what the facts hold of the resources.
    start = np.where(held[:, 2] <= instance.now, BEGUN, held[:, 2])
    holdings = np.full(len(held), count), start, held[:, 3], *np.zeros((2, len(held)), np.int64)
    pinned = (np.append(one[~as_stops], more) for one, more in zip(reserved, holdings, strict=True))
    return Availability(stops, pattern[:count], pattern[count:], Reservations(*pinned), held[:, :2])


def _reservations(instance: Instance) -> Reservations:
    """Facts may overlap, so each place keeps the one that ends last. A machine with changeovers
    always has one that has begun, if it has a family: it ends now at the earliest."""
    start, end, machine = instance.fixed_start, instance.fixed_end, instance.fixed_machine
    if (start != NOT_FIXED).all():  # nothing is left that they could be in the way of
        return Reservations(*np.empty((5, 0), np.int64))
    busy = (start != NOT_FIXED) & (end > start)
    begun = busy & (instance.started | (start < instance.now))
    coming, sizes = _one_for_each_load(instance, np.flatnonzero(busy & ~begun))

    family = instance.initial_family.copy()
    history = np.flatnonzero(begun)
    history = history[np.lexsort((end[history], start[history]))]
    family[machine[history]] = instance.family[history]  # the last one stays

    running = np.flatnonzero(begun & (end > instance.now))
    running = running[np.lexsort((-end[running], machine[running]))]
    place = np.arange(len(running)) - np.searchsorted(machine[running], machine[running])
    running = running[place < instance.places[machine[running]]]
    idle = np.setdiff1d(instance.changeovers[:, 0], machine[running])
    idle = idle[family[idle] != NONE]
    under_way = np.append(machine[running], idle)
    return Reservations(
        np.append(under_way, machine[coming]),
        np.append(np.full(len(under_way), BEGUN), start[coming]),
        np.concatenate((end[running], np.full(len(idle), instance.now), end[coming])),
        np.append(family[under_way].clip(0), instance.family[coming]),
        np.append(instance.capacity[under_way] * instance.runs_loads[under_way], sizes),
    )


def _one_for_each_load(instance: Instance, fixed: Ints) -> tuple[Ints, Ints]:
    """Fixed work, with one operation standing for all in its load, and the size of each."""
    machine = instance.fixed_machine[fixed]
    in_loads = instance.runs_loads[machine]
    loads = np.column_stack((machine, instance.fixed_start[fixed]))[in_loads]
    _, first, load = np.unique(loads, axis=0, return_index=True, return_inverse=True)
    sizes = np.bincount(load.ravel(), instance.size[fixed[in_loads]]).astype(np.int64)
    alone = fixed[~in_loads]
    return np.append(alone, fixed[in_loads][first]), np.append(np.zeros_like(alone), sizes)
