"""The changes from one plan to the next, as `SolveRequest.change_cost` counts them."""

from bisect import bisect_right
from collections import defaultdict
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import OperationReference, Schedule

OperationKey = tuple[str, str]  # the product's id, and the operation's


def changes_between(problem: Problem, old: Schedule, new: Schedule) -> list[OperationReference]:
    """The open operations that are on another machine, or out of their old order there."""
    before = {(row.product_id, row.operation_id): row for row in old.operations}
    for product in problem.products:
        for operation in product.operations:
            if operation.HasField("actual"):
                before.pop((product.id, operation.id), None)
    changed: set[OperationKey] = set()
    queues: defaultdict[str, list[tuple[int, int, OperationKey]]] = defaultdict(list)
    for row in new.operations:
        key = row.product_id, row.operation_id
        if key in before and before[key].machine_id != row.machine_id:
            changed.add(key)
        elif key in before and row.end > row.start:  # a milestone is in no machine's queue
            queues[row.machine_id].append((row.start, before[key].start, key))
    for queue in queues.values():
        changed |= {key for _, _, key in queue} - _longest_run(queue)
    return [
        OperationReference(product_id=row.product_id, operation_id=row.operation_id)
        for row in new.operations
        if (row.product_id, row.operation_id) in changed
    ]


class _Run(NamedTuple):
    """Operations of a queue that keep their old order, linked from the last one back."""

    merit: tuple[int, int] = (0, 0)  # how many, and minus how far they have moved in all
    old_start: int = 0
    key: OperationKey = ("", "")
    rest: "_Run | None" = None


def _longest_run(queue: list[tuple[int, int, OperationKey]]) -> set[OperationKey]:
    """Of equally long runs the one that moved least, so that the blame falls on what jumped."""
    front: list[_Run] = []  # the runs worth extending: a later old start has a higher merit
    for start, old_start, key in sorted(queue):
        first = last = bisect_right(front, old_start, key=lambda run: run.old_start)
        rest = front[first - 1] if first else _Run()
        merit = rest.merit[0] + 1, rest.merit[1] - abs(start - old_start)
        while last < len(front) and front[last].merit <= merit:
            last += 1
        front[first:last] = [_Run(merit, old_start, key, rest)]
    kept, run = set(), front[-1]
    while run.rest is not None:
        kept.add(run.key)
        run = run.rest
    return kept
