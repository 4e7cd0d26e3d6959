"""`hgsa replan`."""

import dataclasses
import math
from pathlib import Path
from typing import Annotated

import typer

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.cli.problem_source import ProblemSource
from hgsa_client.cli.running import Run
from hgsa_client.cli.solve import Initial
from hgsa_client.cli.terminal import warn
from hgsa_client.errors import InputError
from hgsa_client.formats import load_result
from hgsa_client.replanning.replan import OperationKey, Replan, explaining_fixed_work
from hgsa_client.saved_schedule import schedule_for
from hgsa_client.ticks import Clock
from hgsa_client.wording import counted


def replan(
    source: ProblemSource,
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="The plan being carried out.")],
    now: Annotated[
        str,
        typer.Option(
            metavar="TIME",
            help="The present: 90, '1.5 h', or with a start '14:30' or '2026-03-02 14:30'.",
        ),
    ],
    redo: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PRODUCT/OPERATION",
            help="Started work that is lost and must be done again. May be repeated.",
        ),
    ] = None,
    *,
    run: Run,
    initial: Initial = None,
) -> None:
    """Keep the work that has started, and plan the rest again."""
    run.outputs.check(source)
    loaded, previous = source.read_with(result)
    loaded = run.goal.applied_to(loaded)
    problem, clock = loaded.problem, loaded.clock
    present = _present(now, clock, source.table.options().date_order)
    lost = [_operation(name, problem) for name in redo or ()]
    plan = Replan(problem, previous, present, redo=lost, clock=clock)
    start_from = plan.initial_schedule
    if initial is not None:
        start_from = schedule_for(problem, load_result(initial, loaded, source.options()))

    def changes(new: Result) -> tuple[Result, list[str]]:
        outcome = plan.outcome(new)
        counts = {"fixed": outcome.fixed, "new": outcome.added, "gone": outcome.removed}
        others = "".join(f", {len(keys):,} {word}" for word, keys in counts.items() if keys)
        moved = counted(len(outcome.moved), "operation")
        return new, [f"Replanned from {clock.format_time(present)}: {moved} moved{others}"]

    with explaining_fixed_work():
        run.solve(
            dataclasses.replace(loaded, problem=plan.problem),
            {"initial_schedule": start_from},
            changes,
        )


def _present(text: str, clock: Clock, date_order: str | None) -> int:
    try:
        exact = clock.parse_time(text, date_order)
    except InputError as error:
        raise InputError(f"--now {text!r}: {error}") from error
    if exact < 0:
        raise InputError(f"--now {text!r} is before the plan's start, {clock.format_time(0)}")
    # The same work has started by the next tick, and nothing could start sooner.
    tick = math.ceil(exact)
    if tick != exact:
        warn(f"--now {text!r} is between two ticks: planning from {clock.format_time(tick)}.")
    return tick


def _operation(name: str, problem: Problem) -> OperationKey:
    """Ids may hold slashes themselves, so match whole names rather than split one."""
    matches = [
        (product.id, operation.id)
        for product in problem.products
        if name.startswith(product.id)
        for operation in product.operations
        if name == f"{product.id}/{operation.id}"
    ]
    if len(matches) != 1:
        raise InputError(
            f"--redo {name!r} must name one PRODUCT/OPERATION of the problem, "
            f"and it names {len(matches) or 'none'}"
        )
    return matches[0]
