"""`hgsa check`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import CheckResponse, Result
from hgsa_client.cli.flags.connection import Connection
from hgsa_client.cli.flags.declaring import flag
from hgsa_client.cli.flags.objective import ObjectiveFlag
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.summary import (
    causes,
    caution_lines,
    entry,
    plan_lines,
    problem_line,
    reading_lines,
)
from hgsa_client.cli.printing.terminal import say
from hgsa_client.cli.saved_plans import read_with_plan, shop_of
from hgsa_client.errors import InputError
from hgsa_client.figures.objectives import Measure
from hgsa_client.text.wording import counted, listed
from hgsa_client.ticks import Clock
from hgsa_client.ticks.messages import times_in
from hgsa_messages.schedules import valued
from hgsa_messages.ticks import schedule_for


def check(
    source: ProblemSource,
    goal: ObjectiveFlag,
    connection: Connection,
    result: Annotated[
        Path | None, typer.Argument(metavar="[RESULT]", help="A plan to check against it.")
    ] = None,
    now: Annotated[
        str | None,
        flag("TIME", "The present: the past is not judged. Default: when the plan was replanned."),
    ] = None,
) -> None:
    """Check a problem, and a plan for it, without searching."""
    loaded, saved = (
        (source.read(), None) if result is None else read_with_plan(source, result, "check")
    )
    loaded = goal.applied_to(loaded)
    problem, clock = loaded.problem, loaded.clock
    if saved is not None:
        problem = shop_of(loaded, saved, now, source.date_order)
    elif now is not None:
        raise InputError("--now needs a plan: hgsa check FILE RESULT --now TIME")
    schedule = None if saved is None else schedule_for(problem, saved)
    with times_in(clock), connection.client() as client:
        found = client.check(problem, schedule)
        say(problem_line(problem), *reading_lines(loaded))
        if saved is None or schedule is None:
            say(*_bound_lines(problem, found, clock))
            return
        _refuse_faults(saved, found)
        figures = valued(problem, schedule)
        why = causes(client, problem, figures, clock)
    figures.lower_bound, figures.objective_bound = found.lower_bound, found.objective_bound
    say(*plan_lines(problem, figures, clock, why), *caution_lines(found, clock))
    others = "every other rule" if found.concessions else "every rule"
    say(entry("Valid", f"the schedule keeps {others}"))


def _bound_lines(problem: Problem, found: CheckResponse, clock: Clock) -> Iterator[str]:
    measure = Measure(problem, clock)
    yield from caution_lines(found, clock)
    if not measure.is_makespan:
        yield entry(measure.name.capitalize(), f"at least {measure.format(found.objective_bound)}")
    yield entry("Valid", f"no schedule is shorter than {clock.format_duration(found.lower_bound)}")


def _refuse_faults(saved: Result, found: CheckResponse) -> None:
    if found.violations:
        count = counted(len(found.violations) + found.omitted_violations, "violation")
        messages = [violation.message for violation in found.violations]
        lines = listed(messages, found.omitted_violations)
        raise InputError(f"the schedule is not valid, with {count}:\n{lines}")
    last_end = max(row.end for row in saved.schedule.operations)
    if saved.makespan not in (0, last_end):  # 0 is a result that states none
        raise InputError(
            f"the result states a makespan of {saved.makespan}, but its schedule ends at {last_end}"
        )
