"""Refuses work that cannot go into the loads of its machines."""

import numpy as np

from hgsa_shop.model.instance import Instance
from hgsa_shop.validation.report import Report


def check_furnace_work(instance: Instance, report: Report) -> None:
    """Also gives each operation a `workable_mode` in which it is not too large."""
    if not instance.runs_loads.any():
        return
    names, first_mode = report.names, instance.first_mode
    in_loads = instance.runs_loads[instance.mode_machine] & (instance.mode_duration > 0)

    def furnaces(operation: int) -> list[int]:
        modes = slice(*first_mode[operation : operation + 2])
        found: list[int] = instance.mode_machine[modes][in_loads[modes]].tolist()
        return found

    def pausing(operation: int) -> tuple[str, str]:
        (path, name), on = names.operation(operation), names.machine(furnaces(operation)[0]).name
        fault = f"can run on {on}, which runs loads, so it cannot be resumable"
        return f"{path}.resumable", f"{name} {fault}"

    def too_large(operation: int) -> tuple[str, str]:
        (path, name), choices = names.operation(operation), furnaces(operation)
        largest = max(choices, key=instance.capacity.item)
        more = ", and none of its other machines holds more" if len(set(choices)) > 1 else ""
        return f"{path}.size", (
            f"{name} has a size of {instance.size[operation]}, but a load of "
            f"{names.machine(largest).name} holds at most {instance.capacity[largest]}{more}; "
            "split the lot"
        )

    may_pause = instance.resumable & np.logical_or.reduceat(in_loads, first_mode[:-1])
    report.add_each(np.flatnonzero(may_pause).tolist(), pausing)
    modes = len(in_loads)
    first = np.minimum.reduceat(np.where(instance.too_large, modes, range(modes)), first_mode[:-1])
    report.add_each(np.flatnonzero((first == modes) & ~instance.started).tolist(), too_large)
    instance.workable_mode[first < modes] = first[first < modes]
