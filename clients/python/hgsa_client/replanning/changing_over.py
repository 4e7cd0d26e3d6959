"""Keeps what is done of a changeover that the old plan has under way.

A server starts no changeover before now, so each replan would begin it again, and one that takes
longer than the time between two replans would never end. So the machine gets a family of its own,
from which every changeover takes what is left of this one and then goes on from there.
"""

from collections import defaultdict
from collections.abc import Iterable

from hgsa.v1.problem_pb2 import Machine, Problem
from hgsa_client.changeovers import Changeovers, halfway_from
from hgsa_client.replanning.past import Past, Run
from hgsa_client.replanning.work import Work


def carry_on_changeovers(problem: Problem, works: Iterable[Work], past: Past) -> None:
    started: defaultdict[str, list[Run]] = defaultdict(list)
    waiting: defaultdict[str, list[Work]] = defaultdict(list)
    for work in works:
        if (run := past.runs.get(work.key)) is None:
            for choice in work.choices:
                waiting[choice.machine_id].append(work)
        elif run.start < run.end:
            started[work.machine_id].append(run)
    for machine in problem.machines:
        if machine.changeovers:
            _carry_on(machine, started[machine.id], waiting[machine.id], problem.earliest_start)


def _carry_on(machine: Machine, started: list[Run], waiting: list[Work], now: int) -> None:
    rows = (
        (row.start, work)
        for work in waiting
        if (row := work.row) and row.machine_id == machine.id and row.start < row.end
    )
    start, following = min(rows, key=lambda pair: pair[0], default=(now, None))
    if following is None or start < now or following.stop_during(now, start):
        return
    last = max(started, key=lambda run: (run.start, run.end), default=None)
    rules, family = Changeovers(machine), following.operation.family
    whole = rules.between(last.work.operation.family if last else None, family)
    working, free = following.station.working, max((run.end for run in started), default=0)
    left = max(working.between(now, start), whole - working.between(free, now))
    if left >= whole:
        return
    halfway = halfway_from(last.work.operation.family if last else machine.initial_family)
    if last:
        last.work.operation.family = halfway
    else:
        machine.initial_family = halfway
    for other in sorted({work.operation.family for work in waiting}):
        further = 0 if other == family else rules.between(family, other)
        machine.changeovers.add(from_family=halfway, to_family=other, duration=left + further)
