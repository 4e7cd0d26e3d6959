"""Writes a plan's files and prints its summary, whether it was just made or was stored."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import STOP_REASON_TIME_LIMIT, Progress, Result, SolveRequest
from hgsa_client.cli.flags.outputs import Outputs
from hgsa_client.cli.printing.summary import (
    causes,
    caution_lines,
    entry,
    plan_lines,
    problem_line,
    reading_lines,
    say_remarks,
    wrote_lines,
)
from hgsa_client.cli.printing.terminal import say
from hgsa_client.client import Client
from hgsa_client.formats import LoadedProblem
from hgsa_client.replanning.account import replan_lines
from hgsa_client.replanning.replan import as_solved
from hgsa_client.replanning.replanned import compare, name_flags, remarks
from hgsa_messages.ticks import schedule_for


def report(
    loaded: LoadedProblem,
    request: SolveRequest,
    result: Result,
    ending: Sequence[str],
    outputs: Outputs,
    history: Iterable[Progress],
    explainer: Client | None,
) -> None:
    """`ending` says how the search ended, and `explainer` is asked why orders are late."""
    problem, clock = loaded.problem, loaded.clock
    shown, old_plan = as_solved(request), _old_plan(request)
    if old_plan is not None and request.HasField("replan"):
        new = compare(problem, request.replan.plan_in_force, result)
        say_remarks(remarks(result, clock), result.omitted_assumptions)
        ending = [*ending, *(entry(*it) for it in replan_lines(request, old_plan, new, clock))]
    with outputs.written(replace(loaded, problem=shown), result, history, old_plan) as paths:
        lines = [problem_line(problem), *reading_lines(loaded)]
        why = causes(explainer, shown, result, clock) if explainer else []
        say(*lines, *plan_lines(problem, result, clock, why), *ending, *wrote_lines(paths))


def report_advice(
    loaded: LoadedProblem, request: SolveRequest, result: Result, lines: list[str], outputs: Outputs
) -> None:
    """`result` is the plan that the answer is about, and `request` the replan that it is."""
    clock, shown = loaded.clock, replace(loaded, problem=as_solved(request))
    name_flags(result)
    say_remarks(remarks(result, clock), result.omitted_assumptions)
    with outputs.written(shown, result, (), _old_plan(request)) as paths:
        lines = [*reading_lines(loaded), *lines, *caution_lines(result, clock)]
        if result.stop_reason == STOP_REASON_TIME_LIMIT:
            lines.append(entry("Stopped", "by the clock, so another run may answer differently"))
        say(*lines, *wrote_lines(paths))


def _old_plan(request: SolveRequest) -> Schedule | None:
    if request.HasField("replan"):
        return schedule_for(request.problem, request.replan.plan_in_force)
    return request.initial_schedule if request.HasField("initial_schedule") else None
