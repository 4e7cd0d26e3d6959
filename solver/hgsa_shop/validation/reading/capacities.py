"""Reads how many places each machine has, or how large its loads can be."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import MOST_UNITS
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.reading.values import is_whole
from hgsa_shop.validation.report import Report

ROOM_FOR_ALL = 2**31


def read_capacities(problem: Problem, report: Report) -> Ints:
    capacities = np.ones(len(problem.machines), np.int64)
    for index, machine in enumerate(problem.machines):
        changes_over = machine.changeovers or machine.changeover_under_way
        if not is_whole(machine.capacity) or machine.capacity < 1:
            fault = "but that must be a whole number, 1 or more"
        elif machine.runs_loads and machine.capacity > MOST_UNITS:
            fault = f"but a load can hold at most {MOST_UNITS:,}; use a larger unit of size"
        elif machine.capacity > 1 and changes_over and not machine.runs_loads:
            fault = (
                "but changeovers need a capacity of 1; list each place as a machine of its own, "
                "or set runs_loads if it works as a furnace does"
            )
        else:
            capacities[index] = min(machine.capacity, ROOM_FOR_ALL)
            continue
        fault = f"has a capacity of {quoted(machine.capacity)}, {fault}"
        report.add(*report.names.machine(index).fault("capacity", fault))
    return capacities
