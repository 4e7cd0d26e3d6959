"""Finds fixed work that a machine's downtime would cut through."""

import shlex
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from hgsa.v1.problem_pb2 import Downtime, Machine, Problem
from hgsa_client.ticks import Clock
from hgsa_client.wording import operation_name


class _Stops:
    """One machine's downtime, indexed for a month of shifts against thousands of operations."""

    def __init__(self, machine: Machine) -> None:
        stops = [stop for stop in machine.downtime if stop.start < stop.end]
        stops.sort(key=lambda stop: stop.start)
        self._starts = [stop.start for stop in stops]
        self._last_to_end = list(accumulate(stops, _last_to_end))

    def during(self, start: int, end: int) -> Downtime | None:
        begun = bisect_left(self._starts, end)
        if start < end and begun and self._last_to_end[begun - 1].end > start:
            return self._last_to_end[begun - 1]
        return None


def _last_to_end(first: Downtime, second: Downtime) -> Downtime:
    return first if first.end >= second.end else second


def downtime_collisions(problem: Problem, now: int, clock: Clock) -> Iterator[str]:
    stops = {machine.id: _Stops(machine) for machine in problem.machines}
    time = clock.format_time
    for product in problem.products:
        for operation in product.operations:
            if not operation.HasField("fixed_start") or operation.machine_id not in stops:
                continue
            start, end = operation.fixed_start, operation.fixed_start + operation.duration
            if stop := stops[operation.machine_id].during(start, end):
                why = "has started" if start < now else "is tied to started or fixed work"
                yield (
                    f"{operation_name((product.id, operation.id))} {why} and runs on machine "
                    f"{operation.machine_id!r} from {time(start)} to {time(end)}, but that machine "
                    f"is down from {time(stop.start)} to {time(stop.end)} "
                    f"(--redo {shlex.quote(f'{product.id}/{operation.id}')})"
                )
