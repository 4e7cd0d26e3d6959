"""Finds the fixed work for which its machine has no place, or no room in a load."""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from hgsa_shop.model.instance import Instance, Ints
from hgsa_shop.validation.report import Report


def without_a_place(instance: Instance, busy: Ints, report: Report) -> Iterator[tuple[int, int]]:
    """Pairs of an operation that is in the way, and fixed work that finds its machine full."""
    machine = instance.fixed_machine
    order = busy[np.lexsort((~instance.started[busy], instance.fixed_start[busy], machine[busy]))]
    in_loads = instance.runs_loads[machine[order]]
    yield from _crowded_out(instance, order[~in_loads], report)
    yield from _shut_out(instance, order[in_loads], report)


def _crowded_out(instance: Instance, order: Ints, report: Report) -> Iterator[tuple[int, int]]:
    capacity = instance.capacity.tolist()
    running: list[tuple[int, int, int]] = []  # a heap of (machine, end, operation)
    for operation, on, start, end, started in report.paced(_rows(instance, order)):
        while running and running[0][:2] <= (on, start):
            heappop(running)
        if len(running) >= capacity[on] and not started:
            yield running[0][2], operation
        else:
            heappush(running, (on, end, operation))


def _shut_out(instance: Instance, order: Ints, report: Report) -> Iterator[tuple[int, int]]:
    last = -1, 0, 0  # the machine, the end and the number of what is last to come out
    recipe, room = None, 0
    for operation, on, start, end, started in report.paced(_rows(instance, order)):
        own, size = (start, end, instance.family.item(operation)), instance.size.item(operation)
        if last[:2] <= (on, start):
            last, recipe, room = (on, end, operation), own, instance.capacity.item(on) - size
        elif own == recipe and (started or size <= room):
            room -= size
        elif started:
            last, recipe = max(last, (on, end, operation)), None
        else:
            yield last[2], operation


def _rows(instance: Instance, order: Ints) -> Iterator[tuple[int, ...]]:
    columns = instance.fixed_machine, instance.fixed_start, instance.fixed_end, instance.started
    return zip(order.tolist(), *(column[order].tolist() for column in columns), strict=True)
