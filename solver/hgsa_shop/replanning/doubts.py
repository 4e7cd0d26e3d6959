"""Asks wherever the old plan and the problem allow two pasts, which would give different plans."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import timedelta
from itertools import pairwise

from hgsa_shop.model.faults import Fault
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.replanning.news import redo_advice
from hgsa_shop.replanning.past import Past
from hgsa_shop.replanning.work import StartedRun, Work

_MINUTE = 60  # seconds, which a spreadsheet drops from clock times when it saves a CSV file
_MOST_NAMES = 8


def about_omitted_work(past: Past) -> Iterator[Fault]:
    if omitted := [
        run.work for run in past.runs.values() if run.is_assumed and run.start < run.end
    ]:
        names = ", ".join(quoted("/".join(work.key)) for work in omitted[:_MOST_NAMES])
        more = f" and {len(omitted) - _MOST_NAMES} more" if omitted[_MOST_NAMES:] else ""
        yield Fault(
            "replan.progress_lists",
            f"The old plan says that {names}{more} should have begun, and the progress does not "
            "mention it. Does the progress list all work, or only the exceptions?",
        )


def about_missing_progress(past: Past) -> Iterator[Fault]:
    if past.not_started:
        yield Fault(
            "replan.progress",
            "The progress is said to list all work that has begun, but no progress is given. "
            "If nothing has begun, list one operation as open",
        )


def about_contradictions(
    works: Collection[Work], past: Past, since: int, now: int
) -> Iterator[Fault]:
    """What had started by `since`, the old plan's own now, was settled then."""

    def is_in_doubt(run: StartedRun) -> bool:
        return run.is_assumed and since <= run.start and now < run.end

    for work in (run.work for run in past.runs.values() if is_in_doubt(run)):
        if work.choice(work.machine_id) is None:
            yield Fault(
                "replan",
                f"The old plan has {work.name} running on machine {quoted(work.machine_id)}, but "
                "the problem has it elsewhere. If it runs there, give its actual start and "
                f"machine. If not, {redo_advice(work.key)}",
            )
    for run, fact in _overtaken(past.runs.values()):
        if is_in_doubt(run):
            yield Fault(
                "replan",
                f"The old plan has {run.work.name} running until tick {run.end}, but "
                f"{fact.work.name} started on its machine at tick {fact.start}. If it has "
                f"started, give its actual times. If not, {redo_advice(run.work.key)}",
            )
    for work in works:
        if work.number not in past.runs and _has_a_new_length(work, work.shop.problem, now):
            yield Fault(
                "replan",
                f"The row of {work.name} in the old plan no longer fits its duration, but it has "
                "not started. Change its duration in the problem too, or undo the edit.",
            )


def _has_a_new_length(work: Work, problem: Problem, now: int) -> bool:
    row, tick = work.row, problem.time_unit
    if row is None or row.start < now or work.booking or not work.is_edited:
        return False
    if problem.time_origin is None or not tick:
        return True
    seconds = tick.total_seconds() if isinstance(tick, timedelta) else tick
    return abs(row.end - row.start - (work.planned_duration or 0)) * seconds >= _MINUTE


def _overtaken(runs: Iterable[StartedRun]) -> Iterator[tuple[StartedRun, StartedRun]]:
    """The runs in which another took their machine's only place, or began another load."""
    queues = defaultdict(list)
    for run in runs:
        if run.end > run.start and run.work.places == 1:
            queues[run.work.machine_id].append(run)
    for queue in queues.values():
        queue.sort(key=lambda run: run.start)
        yield from (pair for pair in pairwise(queue) if _collide(*pair))


def _collide(earlier: StartedRun, later: StartedRun) -> bool:
    one_load = earlier.work.is_in_a_load and earlier.start == later.start
    return later.start < earlier.end and not one_load
