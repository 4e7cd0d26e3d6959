"""Tells the planner what was read into the old plan, and how to correct it."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from hgsa.v1.schedule_pb2 import CONCESSION_KIND_RUNS_THROUGH_STOP, Concession
from hgsa_client.replanning.past import Past, Run
from hgsa_client.replanning.work import Work
from hgsa_client.ticks import Clock
from hgsa_client.wording import operation_name


def remarks(works: Iterable[Work], past: Past, now: int, clock: Clock) -> Iterator[str]:
    time = clock.format_time
    for run in past.runs.values():
        remark = _about_a_pause(run, now, clock) or (run.is_assumed and _about_assumed(run, clock))
        if remark:
            yield f"{run.work.name} {remark}"
    for run, fact in _overtaken(past.runs.values()):
        yield (
            f"{run.work.name} is taken to run until {time(run.end)}, as planned, though "
            f"{fact.work.name} started on its machine at {time(fact.start)}. If it has not "
            f"started, add {redo_flag(run.work.key)}"
        )
    for key, reason in past.not_started.items():
        yield f"{operation_name(key)} has not started as planned: {reason}"
    for work in works:
        if work.row and work.row.start >= now and work.key not in past.runs and work.is_edited:
            yield (
                f"{work.name} has not started, so the length of its row in the plan does not "
                "count. Change its duration in the problem"
            )


def ran_through_stops(runs: Iterable[Run], now: int) -> Iterator[Concession]:
    """A server takes finished work as it is. Where that is only assumed, the planner must know."""
    for work, start, end, is_assumed in runs:
        finished = is_assumed and end <= now and not work.operation.resumable
        if finished and (stop := work.stop_during(start, end)):
            yield Concession(
                kind=CONCESSION_KIND_RUNS_THROUGH_STOP,
                message=f"{work.name} is taken to have run until tick {end}, though machine "
                f"{work.machine_id!r} was down from tick {stop[0]}",
                operations=[work.reference],
                machine_id=work.machine_id,
            )


def advise_redo(concession: Concession) -> None:
    if concession.kind == CONCESSION_KIND_RUNS_THROUGH_STOP and concession.operations:
        lost = concession.operations[0]
        flag = redo_flag((lost.product_id, lost.operation_id))
        concession.message += f". If the work is lost, add {flag}"


def redo_flag(key: tuple[str, str]) -> str:
    return f"--redo {shlex.quote('/'.join(key))}"


def _about_a_pause(run: Run, now: int, clock: Clock) -> str | None:
    """Work that may pause breaks no rule when it meets a new stop, but it may still be lost."""
    work, time = run.work, clock.format_time
    is_delayed = work.operation.resumable and work.row and run.end > work.row.end
    if not (is_delayed and (stop := work.stop_during(now, run.end))):
        return None
    return (
        f"waits on machine {work.machine_id!r}, which is down from {time(stop[0])}, and is taken "
        f"to end at {time(run.end)}. To start it again instead, add {redo_flag(work.key)}"
    )


def _about_assumed(run: Run, clock: Clock) -> str | None:
    work, time = run.work, clock.format_time
    assert work.row is not None
    if work.choice(work.machine_id) is None:
        return (
            f"is taken to have started on machine {work.machine_id!r}, as the plan says, though "
            f"the problem has it elsewhere. If it has not, add {redo_flag(work.key)}"
        )
    if run.end > work.row.end:
        return f"is taken to end at {time(run.end)}, and not at {time(work.row.end)} as planned"
    if (end := work.end_from(run.start, work.duration)) < run.end:
        return (
            f"is taken to end at {time(run.end)}, as the plan says, though its duration would end "
            f"it at {time(end)}. If that is wrong, give its actual end or remaining time"
        )
    return None


def _overtaken(runs: Iterable[Run]) -> Iterator[tuple[Run, Run]]:
    """Assumed runs in which a booking took their machine's only place."""
    queues = defaultdict(list)
    for run in runs:
        if run.end > run.start and run.work.station.places == 1:
            queues[run.work.machine_id].append(run)
    for queue in queues.values():
        queue.sort(key=lambda run: run.start)
        for run, following in pairwise(queue):
            if run.is_assumed and following.start < run.end:
                yield run, following
