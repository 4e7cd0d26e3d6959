"""Moves fixed work that facts have made impossible, and the fixed work that this pushes in turn."""

from contextlib import suppress

import numpy as np

from hgsa_solver.domain.concessions import Concession, ConcessionKind
from hgsa_solver.domain.instance import NO_LIMIT, NOT_FIXED, Instance
from hgsa_solver.domain.limits import Limits
from hgsa_solver.domain.machines import Machines
from hgsa_solver.domain.wording import ticks
from hgsa_solver.validation.blocks import members_by_block
from hgsa_solver.validation.facts.ordering import in_turn
from hgsa_solver.validation.naming import Names
from hgsa_solver.validation.placing.floor import Floor, Run
from hgsa_solver.validation.placing.members import Members
from hgsa_solver.validation.placing.network import Network
from hgsa_solver.validation.placing.search import Search
from hgsa_solver.validation.placing.trials import OutOfTrialsError, Trials
from hgsa_solver.validation.report import Report


def move_displaced_work(
    instance: Instance, machines: Machines, limits: Limits, report: Report
) -> None:
    """Fixed blocks are booked in the order of their starts, each at its wish or soon after."""
    fixed = np.flatnonzero((instance.fixed_start != NOT_FIXED) & ~instance.started)
    if not (len(fixed) and instance.started.any()):
        return
    names, members = Names(instance.problem), Members(instance, fixed)
    floor = Floor(instance, machines, machines.working_time, changeovers=False)
    floor.book_fixed_work(instance, np.flatnonzero(instance.started))
    wish, on = instance.fixed_start.tolist(), instance.fixed_machine.tolist()
    start, end = wish.copy(), instance.fixed_end.tolist()

    def ready(operation: int, block: list[int]) -> int:
        arcs = members.arcs_into[operation]
        return max((end[e] + least for e, _, least, _ in arcs if e not in block), default=0)

    def may_stay(operation: int, block: list[int]) -> bool:
        since, until, machine = start[operation], end[operation], on[operation]
        near = floor.near(machine, since, until) if since < until else []
        in_the_way = sum(run.start < until and since < run.end for run in near)
        room = floor.capacity[machine] - sum(on[other] == machine for other in block)
        return ready(operation, block) <= since and (not in_the_way or in_the_way <= room)

    def search(block: list[int], earliest: int, lateness_to_beat: int) -> Search:
        tasks = [
            members.member(o, max(wish[o], ready(o, block), earliest))._replace(deadline=wish[o])
            for o in block
        ]
        trials = Trials(limits.max_wait_trials, report.checkpoint)
        found = Search(Network(tasks, members.arcs_among(block), floor, trials), lateness_to_beat)
        with suppress(OutOfTrialsError):
            found.run()
        return found

    blocks = members_by_block(instance, fixed)
    for block in report.paced(in_turn(instance, blocks, instance.fixed_start)):
        if not all(may_stay(o, block) for o in block) and not search(block, 0, 1).best:
            # Nothing says that it has begun, so a new start cannot lie in the past.
            if (placement := search(block, instance.now, NO_LIMIT).best) is None:
                path, name = names.operation(block[0])
                fault = "work that has started is in its way, and no later shift has room for it"
                report.add(f"{path}.fixed_start", f"{name} cannot keep its fixed_start: {fault}")
                continue
            for operation, *times in zip(block, placement.start, placement.end, strict=True):
                start[operation], end[operation] = times
        for operation in block:
            if start[operation] < end[operation]:
                floor.book(on[operation], Run(start[operation], end[operation], 0))
            if late := start[operation] - wish[operation]:
                message = (
                    f"{names.operation(operation).name} is fixed at tick {wish[operation]}, but "
                    f"what has happened delays it by {ticks(late)}, to tick {start[operation]}"
                )
                ids, machine = (
                    instance.operation_ids[operation],
                    instance.problem.machines[on[operation]],
                )
                instance.concessions.append(
                    Concession(ConcessionKind.FIXED_START, message, (ids,), machine.id)
                )
    instance.fixed_start[:], instance.fixed_end[:] = start, end
