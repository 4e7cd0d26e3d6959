"""Keeps what is done of a changeover that the old plan has under way.

No changeover starts before now, so each replan would otherwise begin it again, and one that takes
longer than the time between two replans would never end.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from hgsa_shop.model.problem import ChangeoverUnderWay, Machine
from hgsa_shop.model.time.intervals import meeting
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.past import Past
from hgsa_shop.replanning.work import StartedRun, Work


def with_changeovers_under_way(
    shop: NumberedShop, works: Iterable[Work], past: Past
) -> Iterator[Machine]:
    started: defaultdict[str, list[StartedRun]] = defaultdict(list)
    waiting: defaultdict[str, list[tuple[int, int, Work]]] = defaultdict(list)
    for work in works:
        if run := past.runs.get(work.number):
            started[work.machine_id] += [run] * (run.start < run.end)
        elif (row := work.row) and row.start < row.end and work.choice(row.machine_id):
            waiting[row.machine_id].append((row.start, work.number, work))
    for number, machine in enumerate(shop.problem.machines):
        if machine.changeovers and not machine.changeover_under_way and waiting[machine.id]:
            start, _, following = min(waiting[machine.id])
            if found := _under_way(number, started[machine.id], following, start):
                machine = replace(machine, changeover_under_way=found)
        yield machine


def _under_way(
    machine: int, started: list[StartedRun], following: Work, start: int
) -> ChangeoverUnderWay | None:
    shop, family = following.shop, following.operation.family
    now, working = shop.instance.now, shop.working[machine]
    if start < now or meeting(working.downtime, now, start):
        return None
    last = max(started, key=lambda run: (run.start, run.end), default=None)
    whole = shop.changeover(machine, last.work.operation.family if last else None, family)
    free = max((run.end for run in started), default=0)
    left = max(working.worked(now, start), whole - working.worked(free, now))
    return ChangeoverUnderWay(family, left) if left < whole else None
