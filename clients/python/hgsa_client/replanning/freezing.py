"""Fixes the work of one product that can no longer move.

The problem is the truth about routings and durations, and about any start that it fixes itself.
The old plan says only where and when the other work began.
"""

from collections.abc import Collection, Iterator, Mapping

from hgsa.v1.problem_pb2 import Alternative, Operation, Product
from hgsa.v1.schedule_pb2 import ScheduledOperation
from hgsa_client.replanning.links import Links
from hgsa_client.wording import operation_name


def freeze(
    product: Product, rows: Mapping[str, ScheduledOperation], now: int, redo: Collection[str]
) -> list[str]:
    """Fix operations of `product` in place. Return a sentence for each that cannot be."""
    links = Links(product)
    operations = {operation.id: operation for operation in product.operations}
    stated = [id_ for id_, operation in operations.items() if operation.HasField("fixed_start")]
    freed = links.freed_with(redo)
    if stuck := [id_ for id_ in stated if id_ in freed]:
        return [
            f"{operation_name((product.id, freed[id_]))} cannot be done again while "
            f"operation {id_!r} has a fixed_start"
            for id_ in stuck
        ]
    started = [id_ for id_, row in rows.items() if row.start < now and id_ not in freed]
    held = links.fixed_with([*stated, *started])
    faults = []
    for id_ in held:
        if id_ in rows and not operations[id_].HasField("fixed_start"):
            row = rows[id_]
            # Work that is still to come may be sent to another machine.
            if not _settle_machine(operations[id_], row) and row.start < now:
                faults.append(
                    f"{operation_name((product.id, id_))} has started on machine "
                    f"{row.machine_id!r}, which the problem no longer allows for it"
                )
    anchors = {id_: operations[id_].fixed_start for id_ in stated}
    for id_ in sorted(held.keys() & rows.keys(), key=lambda id_: (rows[id_].start, id_)):
        anchors.setdefault(id_, rows[id_].start)
    starts = _starts(links, anchors, {id_: operations[id_].duration for id_ in held})
    faults += _unplaceable(product.id, held, starts, anchors, now)
    if not faults:
        for id_ in held.keys() - stated:
            operations[id_].fixed_start = starts[id_]
            operations[id_].ClearField("alternatives")
    return faults


def _settle_machine(operation: Operation, row: ScheduledOperation) -> bool:
    """Make the machine of the old plan the operation's own, if it is still one of its choices."""
    choices: list[Operation | Alternative] = [operation, *operation.alternatives]
    there = [choice for choice in choices if choice.machine_id == row.machine_id]
    if not there:
        return False
    choice = min(there, key=lambda choice: choice.duration != row.end - row.start)
    operation.machine_id = choice.machine_id
    if choice.HasField("duration"):
        operation.duration = choice.duration
    else:
        operation.ClearField("duration")  # for the server to refuse
    return True


def _starts(links: Links, anchors: dict[str, int], durations: dict[str, int]) -> dict[str, int]:
    """A block follows its first anchor, so an operation that overruns delays its partners."""
    starts: dict[str, int] = {}
    for anchor, start in anchors.items():
        if anchor not in starts:
            starts |= links.block_starts(anchor, start, durations)
    return starts


def _unplaceable(
    product: str, held: dict[str, str], starts: dict[str, int], anchors: dict[str, int], now: int
) -> Iterator[str]:
    for id_, cause in held.items():
        name = operation_name((product, id_))
        if id_ not in starts or (id_ not in anchors and starts[id_] < now):
            yield (
                f"{name} is not in the old plan, but operation {cause!r}, which is under way or "
                "fixed, needs it to have started. If it has, give it a fixed_start"
            )
        elif starts[id_] < 0:
            yield (
                f"{name} started before tick 0. Move the problem's time_origin (--start) back, "
                "or take finished work out of the problem"
            )
        elif starts[id_] >= 2**63:
            yield f"{name} would start past the horizon"
