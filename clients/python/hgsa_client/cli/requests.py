"""Reads what a command is to ask of the server: a first plan, or a replan."""

from pathlib import Path
from typing import Annotated

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.calls.options import SolveOptions
from hgsa_client.cli.flags.declaring import flag
from hgsa_client.cli.flags.news import NewsFlags
from hgsa_client.cli.flags.objective import ObjectiveFlag
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.flags.steadiness import SteadinessFlags
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.cli.saved_plans import read_with_plan
from hgsa_client.errors import InputError
from hgsa_client.figures.objectives import NAMES, Measure
from hgsa_client.formats import LoadedProblem, load_result
from hgsa_client.replanning.asking import replan_options
from hgsa_client.replanning.present import progress, read_now
from hgsa_client.ticks import Clock
from hgsa_messages.ticks import schedule_for

Asked = tuple[LoadedProblem, SolveOptions]
NOW = flag("TIME", "The present, as in '2026-03-02 14:30', '14:30' on a one-day plan, or '90 min'.")
Initial = Annotated[
    Path | None, flag("RESULT", "Start the search from this plan, even a stale one.", "Search")
]


def first_plan(
    source: ProblemSource, goal: ObjectiveFlag, initial: Path | None, command: str
) -> Asked:
    if initial is None:
        return goal.applied_to(source.read()), {}
    loaded, saved = read_with_plan(source, initial, command, "--initial")
    return goal.applied_to(loaded), {"initial_schedule": schedule_for(loaded.problem, saved)}


def next_plan(
    source: ProblemSource,
    goal: ObjectiveFlag,
    initial: Path | None,
    read: tuple[LoadedProblem, Result],
    now: str,
    news: NewsFlags,
    steadiness: SteadinessFlags,
) -> Asked:
    """`read` is the problem with the plan in force."""
    loaded, previous = goal.applied_to(read[0]), read[1]
    problem, clock, date_order = loaded.problem, loaded.clock, source.date_order
    present = read_now(now, loaded, previous, date_order, warn)
    steady = steadiness.options(max(present, problem.earliest_start), clock, date_order)
    told = progress(loaded) | news.arguments(problem)
    if initial is not None:
        if steadiness.freeze is not None or steady["change_cost"]:
            raise InputError(
                "--change-cost and --freeze hold on to the old plan, and --initial starts from "
                "another. Leave one or the other out"
            )
        saved = load_result(initial, loaded, source.options())
        steady["initial_schedule"] = schedule_for(problem, saved)
    options = replan_options(problem, previous, present, steady, **told)
    if goal.objective is None:
        _remark_on_objective(problem, previous)
    return loaded, options


def _remark_on_objective(problem: Problem, previous: Result) -> None:
    old, new = NAMES.get(previous.objective), NAMES[Measure(problem, Clock()).objective]
    if old and old != new:
        warn(f"The old plan was made for {old}, and this one is for {new}. See --objective.")
