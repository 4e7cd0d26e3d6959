"""Finds a shift for each open operation by itself, and refuses work for which there is none."""

from functools import cache

import numpy as np

from hgsa_shop.feasibility.weeks import OrdinaryWeeks
from hgsa_shop.model.instance import NOT_FIXED, Flags, Instance
from hgsa_shop.model.limits import CALENDAR_YEARS
from hgsa_shop.model.machines import Machines
from hgsa_shop.model.time.working_time import NEVER
from hgsa_shop.model.wording import ticks
from hgsa_shop.validation.report import Report

_FOLLOWED = f"calendars are followed for at most {CALENDAR_YEARS} years"


def choose_fitting_modes(
    instance: Instance, plain: Flags, machines: Machines, report: Report
) -> None:
    """Set `workable_mode` to the first mode that plainly fits, or else to one that fits at all."""
    names, first_mode = report.names, instance.first_mode
    first = np.minimum.reduceat(np.where(plain, np.arange(len(plain)), NEVER), first_mode[:-1])
    instance.workable_mode[first < NEVER] = first[first < NEVER]

    @cache
    def fits(machine: int, duration: int, release: int, resumable: bool) -> bool:
        time = machines.working_time(machine)
        latest = machines.teams.last_chance([machine], (), release)
        return time.first_run(release, duration, resumable, latest)[0] < NEVER

    def fits_nowhere(operation: int) -> bool:
        rest = int(instance.release[operation]), bool(instance.resumable[operation])
        for mode in range(first_mode[operation], first_mode[operation + 1]):
            run = instance.mode_machine.item(mode), instance.mode_duration.item(mode)
            if not instance.too_large[mode] and fits(*run, *rest):
                instance.workable_mode[operation] = mode
                return False
        return True

    def describe(operation: int) -> tuple[str, str]:
        (path, name), mode = names.operation(operation), instance.workable_mode[operation]
        machine, release = int(instance.mode_machine[mode]), int(instance.release[operation])
        duration, on = int(instance.mode_duration[mode]), names.machine(machine).name
        if release >= instance.calendar_limit:
            fault = f"cannot start on {on} before tick {release}, but {_FOLLOWED}"
            product = instance.problem.products[instance.product[operation]]
            field = "fixed_start" if instance.appointment[operation] == release else "release_time"
            where = names.product_of(operation).field if product.release_time == release else path
            return f"{where}.{field}", f"{name} {fault}"
        if not instance.resumable[operation] and fits(machine, duration, release, True):
            fault = "has no stretch of working time that long; if it may pause, make it resumable"
        else:
            fault = f"has less working time than that from tick {release} on"
        if first_mode[operation + 1] - first_mode[operation] > 1:
            fault += " (and none of its alternatives fits either)"
        calendar = names.calendar(instance.calendar[machine]).name
        return f"{path}.duration", f"{name} takes {ticks(duration)}, but {on} ({calendar}) {fault}"

    doubtful = np.flatnonzero((first == NEVER) & (instance.fixed_start == NOT_FIXED))
    report.add_each(filter(fits_nowhere, report.paced(doubtful.tolist())), describe)


def check_workloads(
    instance: Instance, machines: Machines, weeks: OrdinaryWeeks, report: Report
) -> None:
    """Refuse more work for one machine than its calendar will ever hold."""
    names, starts = report.names, instance.first_mode[:-1]
    machine = np.minimum.reduceat(instance.mode_machine, starts)
    bound = machine == np.maximum.reduceat(instance.mode_machine, starts)
    bound &= instance.fixed_start == NOT_FIXED
    load = np.zeros(len(instance.capacity), np.int64)
    np.add.at(load, machine[bound], np.minimum.reduceat(instance.mode_duration, starts)[bound])
    for index in np.flatnonzero((load > 0) & (instance.calendar >= 0)).tolist():
        report.checkpoint()
        each = -(-int(load[index]) // int(instance.capacity[index]))
        if weeks.has_room(index, each):
            continue
        if (time := machines.working_time(index)).finish(instance.now, each) == NEVER:
            (path, name), calendar = names.machine(index), instance.calendar[index]
            left = time.worked(instance.now, instance.calendar_limit)
            closes = instance.calendars[calendar].closes_for_good is not None
            report.add(
                f"{path}.calendar_id",
                f"{name} has {ticks(int(load[index]))} of work that can go nowhere else, but "
                f"{names.calendar(calendar).name} leaves it {ticks(left)} of working time"
                + ("; add shifts, or weekly ones" if closes else f", as {_FOLLOWED}"),
            )
