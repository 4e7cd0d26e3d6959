"""The limits on how far a plan's times, and its value, can reach."""

from dataclasses import replace

import numpy as np

from hgsa_shop.model.instance import Instance
from hgsa_shop.model.limits import HORIZON_LIMIT, VALUE_LIMIT
from hgsa_shop.model.problem import Objective
from hgsa_shop.model.wording import ticks
from hgsa_shop.validation.report import Report


def with_horizon(instance: Instance, report: Report) -> Instance:
    """Even one operation at a time, after every obstacle, the plan must end within the limit."""
    slowest = np.zeros(len(instance.capacity), np.int64)
    np.maximum.at(slowest, instance.changeovers[:, 0], instance.changeovers[:, 3])
    needed = instance.mode_duration + slowest[instance.mode_machine]
    longest = np.maximum.reduceat(needed, instance.first_mode[:-1])
    waits = np.zeros(len(longest), np.int64)
    np.maximum.at(waits, instance.arcs[:, 1], instance.arcs[:, 2])
    work = sum((longest + waits)[~instance.started].tolist())  # it can overflow 64 bits
    obstacles = (
        instance.release,
        instance.fixed_end,
        instance.downtime[:, 2],
        instance.resource_downtime[:, 2],
        instance.appointment,
    )
    latest = int(np.concatenate(obstacles).max())
    if latest + work >= HORIZON_LIMIT:
        report.add(
            "products",
            f"the horizon must be below 2^53 ticks, but the durations, waits and changeovers add "
            f"up to {ticks(work)} and the latest release, fixed work or downtime reaches tick "
            f"{latest}; use a longer tick, or an origin nearer to the plan",
        )
        return instance
    limit = min(instance.calendar_limit, HORIZON_LIMIT - 1 - work)
    followed = (
        instance.calendar[instance.mode_machine],
        instance.resource_calendar[instance.entry_resource],
    )
    if (np.concatenate(followed) >= 0).any():
        latest = max(latest, limit)
    calendars = instance.calendars
    if limit < instance.calendar_limit:
        calendars = [replace(hours, limit=limit) for hours in calendars]
    return replace(instance, horizon=latest + work, calendar_limit=limit, calendars=calendars)


def check_value(instance: Instance, report: Report) -> None:
    if (worst := worst_value(instance)) >= VALUE_LIMIT:
        charged = instance.weight * (instance.horizon - instance.charged_from).astype(float)
        path, name = report.names.product(heaviest := int(charged.argmax()))
        report.add(
            f"{path}.weight",
            f"the weighted sum that is to be lowered could reach {worst:.1e}, but must stay below "
            f"2^63; {name}, with a weight of {instance.weight[heaviest]}, adds the most; use "
            "smaller weights or a longer tick",
        )


def worst_value(instance: Instance) -> int:
    """The objective's value if every product were complete only at the horizon."""
    if instance.objective is Objective.MAKESPAN:
        return instance.horizon
    late = np.maximum(instance.horizon - instance.charged_from, 0).tolist()
    return sum(map(int.__mul__, instance.weight.tolist(), late))
