"""Reads the downtime of machines, resources or holders."""

from collections.abc import Sequence

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.problem import Holder, Machine, Resource
from hgsa_shop.validation.naming import Place, Ragged
from hgsa_shop.validation.reading.values import REFUSED, Locate, read_times
from hgsa_shop.validation.report import Report


def read_downtime(
    machines: Sequence[Machine | Resource | Holder], place: Locate, report: Report
) -> Ints:
    """Rows of (machine, start, end): sorted, merged and none empty."""
    counts = [len(machine.downtime) for machine in machines]
    owners = Ragged(counts)

    def locate(index: int) -> Place:
        machine, position = owners.locate(index)
        return place(machine).part(f"downtime[{position}]", "a downtime")

    def backwards(index: int) -> tuple[str, str]:
        fault = f"ends at tick {end[index]}, before it starts at tick {start[index]}"
        return locate(index).fault("end", fault)

    stops = [stop for machine in machines for stop in machine.downtime]
    start = read_times([stop.start for stop in stops], "start", locate, report)
    end = read_times([stop.end for stop in stops], "end", locate, report)
    report.add_each(np.flatnonzero((end < start) & (end != REFUSED)).tolist(), backwards)

    machine = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    blocking = start < end
    return _merged(machine[blocking], start[blocking], end[blocking])


def _merged(machine: Ints, start: Ints, end: Ints) -> Ints:
    # With starts and ends sorted apart, a machine is free exactly where an end is below the
    # next start: as many intervals have closed by then as have opened.
    start, end = start[np.lexsort((start, machine))], end[np.lexsort((end, machine))]
    opens = np.ones(len(start), np.bool_)
    opens[1:] = (machine[1:] != machine[:-1]) | (end[:-1] < start[1:])
    return np.column_stack([machine[opens], start[opens], end[np.roll(opens, -1)]])
