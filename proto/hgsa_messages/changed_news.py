"""The news of a replan, for a problem that a what-if has changed."""

from copy import deepcopy
from typing import Any

from hgsa.v1 import problem_pb2
from hgsa.v1 import scheduler_pb2 as pb
from hgsa_messages.ticks import memory_for


def replan_of_changed(
    usual: pb.Replan, problem: problem_pb2.Problem, changed: problem_pb2.Problem
) -> pb.Replan:
    """With no news of what the change takes away. A plan would remember a stop that is left out."""
    replan = deepcopy(usual)
    kept = {(product.id, it.id) for product in changed.products for it in product.operations}
    for news in (replan.progress, replan.redo):
        _remove(news, [(it.product_id, it.operation_id) not in kept for it in news])
    gone, remembered = _stops(problem) - _stops(changed), replan.plan_in_force
    stops = memory_for(problem, remembered).stops
    _remove(remembered.memory.stops, [(it.machine_id, it.start, it.end) in gone for it in stops])
    return replan


def _stops(problem: problem_pb2.Problem) -> set[tuple[str, int, int]]:
    workers: list[problem_pb2.Machine | problem_pb2.Resource]
    workers = [*problem.machines, *problem.resources]
    return {(it.id, stop.start, stop.end) for it in workers for stop in it.downtime}


def _remove(entries: Any, unwanted: list[bool]) -> None:
    kept = [it for it, is_unwanted in zip(entries, unwanted, strict=True) if not is_unwanted]
    del entries[:]
    entries.extend(kept)
