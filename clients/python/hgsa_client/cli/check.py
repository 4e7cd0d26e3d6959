"""`hgsa check`."""

from pathlib import Path
from typing import Annotated

import typer

from hgsa.v1.scheduler_pb2 import CheckResponse, Result
from hgsa_client.cli.connection import Connection
from hgsa_client.cli.problem_source import ProblemSource
from hgsa_client.cli.summary import makespan_line, problem_line
from hgsa_client.cli.terminal import say
from hgsa_client.errors import InputError
from hgsa_client.saved_schedule import schedule_for
from hgsa_client.wording import counted, listed


def check(
    source: ProblemSource,
    connection: Connection,
    result: Annotated[
        Path | None, typer.Argument(metavar="[RESULT]", help="A plan to check against it.")
    ] = None,
) -> None:
    """Check a problem, and a plan for it, without searching."""
    loaded, saved = (source.read(), None) if result is None else source.read_with(result)
    schedule = None if saved is None else schedule_for(loaded.problem, saved)
    with connection.client() as client:
        found = client.check(loaded.problem, schedule)
    say(problem_line(loaded.problem))
    if saved is None:
        bound = loaded.clock.format_duration(found.lower_bound)
        say(f"Valid     no schedule is shorter than {bound}")
    else:
        _refuse_faults(saved, found)
        say(makespan_line(found.makespan, found.lower_bound, loaded.clock))
        say("Valid     the schedule keeps every rule")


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
