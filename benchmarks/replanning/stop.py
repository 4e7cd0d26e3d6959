"""One machine stops for half an hour on Tuesday morning, and nothing else goes wrong."""

from collections import Counter
from copy import deepcopy

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result

NOW = 27 * 60  # 09:00
_MINUTES = 30


def with_a_stop(problem: Problem, plan: Result) -> Problem:
    """Of the machines that are at work, the one with the most work to come."""
    rows = plan.schedule.operations
    ahead: Counter[str] = Counter()
    for row in rows:
        ahead[row.machine_id] += row.end - row.start if row.start >= NOW else 0
    at_work = {row.machine_id for row in rows if row.start <= NOW < row.end}
    stopped = deepcopy(problem)
    machine = max(stopped.machines, key=lambda each: (each.id in at_work, ahead[each.id]))
    machine.downtime.add(start=NOW, end=NOW + _MINUTES)
    return stopped
