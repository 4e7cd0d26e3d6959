"""Reads what really happened. Only nonsense is refused."""

from collections.abc import Mapping, Sequence

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.problem import Operation
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.naming import Place
from hgsa_shop.validation.reading.values import REFUSED, look_up, read_optional_times, read_times
from hgsa_shop.validation.report import Report

RUNNING = -2  # in place of an end


def read_actuals(
    operations: Sequence[Operation], machines: Mapping[str, int], report: Report
) -> Ints:
    """Rows of (operation, machine, start, end or RUNNING)."""
    started = [index for index, o in enumerate(operations) if o.actual is not None]
    facts = [o.actual for o in operations if o.actual is not None]

    def locate(position: int) -> Place:
        return report.names.operation(started[position]).part("actual", "the actual")

    def refuse(position: int, field: str, fault: str) -> None:
        report.add(*report.names.operation(started[position]).fault(field, fault))

    starts = read_times([fact.start for fact in facts], "start", locate, report)
    ends = read_optional_times([fact.end for fact in facts], RUNNING, "end", locate, report)
    read_optional_times([fact.remaining for fact in facts], 0, "remaining", locate, report)
    used = [f.machine_id or operations[i].machine_id for i, f in zip(started, facts, strict=True)]
    machine = look_up(used, machines)

    times = zip(report.paced(facts), starts.tolist(), ends.tolist(), strict=True)
    for position, (fact, start, end) in enumerate(times):
        if machine[position] == REFUSED and fact.machine_id:
            fault = f"ran on machine {quoted(fact.machine_id)}, which is not among the problem's"
            refuse(position, "actual.machine_id", f"{fault} machines")
        if 0 <= end < start:
            fault = f"has an actual end at tick {end}, before its actual start at tick {start}"
            refuse(position, "actual.end", fault)
        if fact.end is not None and fact.remaining is not None:
            refuse(position, "actual.remaining", "has an actual end, so it has no time remaining")
        if operations[started[position]].fixed_start is not None:
            refuse(position, "fixed_start", "has an actual start, so it can have no fixed_start")
    return np.column_stack((np.array(started, np.int64), np.array(machine, np.int64), starts, ends))


def check_reported_resources(
    operations: Sequence[Operation], resources: Mapping[str, int], report: Report
) -> None:
    """Anyone may have stood in, but each need was met by one resource."""
    for index, operation in enumerate(operations):
        if (actual := operation.actual) is None or not (held := actual.resource_ids):
            continue
        needs, field = operation.needs_on(actual.machine_id or operation.machine_id), ""
        if isinstance(held, str):
            fault = f"needs a list of resource ids in its actual, not the text {quoted(held)}"
        elif REFUSED in (found := look_up(held, resources)):
            field, unknown = f"[{found.index(REFUSED)}]", list(held)[found.index(REFUSED)]
            fault = f"ran with {quoted(unknown)}, which is not among the problem's resources"
        elif len(held) != len(needs):
            fault = (
                f"names {len(held)} resources in its actual, but must name one for each of its "
                f"needs, of which it has {len(needs)}"
            )
        else:
            continue
        report.add(*report.names.operation(index).fault(f"actual.resource_ids{field}", fault))
