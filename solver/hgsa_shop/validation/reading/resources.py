"""Reads the people and tools."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import MOST_UNITS, Limits
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place, Ragged
from hgsa_shop.validation.reading.calendars import read_followed
from hgsa_shop.validation.reading.downtime import read_downtime
from hgsa_shop.validation.reading.values import is_whole, number_ids
from hgsa_shop.validation.report import Report

UNITS = f"a whole number from 1 to {MOST_UNITS:,}"


class ResourceColumns(NamedTuple):
    numbers: dict[str, int]
    capacity: Ints
    calendar: Ints
    downtime: Ints


def read_resources(
    problem: Problem, calendars: Mapping[str, int], limits: Limits, report: Report
) -> ResourceColumns:
    resources, names = problem.resources, report.names
    numbers = number_ids([each.id for each in resources], 0, names.resource, limits, report)
    for machine in problem.machines:
        if isinstance(machine.id, str) and machine.id in numbers:
            fault = "has the id of a machine; each needs an id of its own"
            report.add(*names.resource(numbers[machine.id]).fault("id", fault))
    capacity = np.ones(len(resources), np.int64)
    for index, resource in enumerate(resources):
        if are_units(resource.capacity):
            capacity[index] = resource.capacity
        else:
            fault = f"has a capacity of {quoted(resource.capacity)}, but that must be {UNITS}"
            report.add(*names.resource(index).fault("capacity", fault))
    _check_holders(problem, calendars, limits, report)
    calendar = read_followed(resources, calendars, names.resource, report)
    return ResourceColumns(
        numbers, capacity, calendar, read_downtime(resources, names.resource, report)
    )


def are_units(value: int) -> bool:
    return is_whole(value) and 1 <= value <= MOST_UNITS


def _check_holders(
    problem: Problem, calendars: Mapping[str, int], limits: Limits, report: Report
) -> None:
    holders = [holder for resource in problem.resources for holder in resource.holders]
    posts = Ragged(len(resource.holders) for resource in problem.resources)

    def locate(index: int) -> Place:
        post, position = posts.locate(index)
        noun = f"holder {quoted(holders[index].id)}"
        return report.names.resource(post).part(f"holders[{position}]", noun)

    for resource, first in zip(problem.resources, posts.starts, strict=False):
        number_ids([holder.id for holder in resource.holders], first, locate, limits, report)
    read_followed(holders, calendars, locate, report)
    read_downtime(holders, locate, report)
