"""The changes from one plan to the next, as `SolveRequest.change_cost` counts them."""

from bisect import bisect_right
from collections import defaultdict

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
        queue.sort()
        kept = _longest_run([old_start for _, old_start, _ in queue])
        changed.update(key for place, (_, _, key) in enumerate(queue) if place not in kept)
    return [
        OperationReference(product_id=row.product_id, operation_id=row.operation_id)
        for row in new.operations
        if (row.product_id, row.operation_id) in changed
    ]


def _longest_run(values: list[int]) -> set[int]:
    """The places of a longest subsequence that never falls, by patience sorting."""
    ends: list[int] = []  # for each length, the place at which the lowest such run ends
    previous: list[int | None] = []
    for place, value in enumerate(values):
        length = bisect_right(ends, value, key=values.__getitem__)
        previous.append(ends[length - 1] if length else None)
        ends[length : length + 1] = [place]
    run, last = set(), ends[-1] if ends else None
    while last is not None:
        run.add(last)
        last = previous[last]
    return run
