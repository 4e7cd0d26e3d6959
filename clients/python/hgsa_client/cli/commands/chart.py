"""`hgsa chart`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.cli.flags.declaring import Fold, Force, flag, output_flag
from hgsa_client.cli.flags.objective import ObjectiveFlag
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.terminal import say
from hgsa_client.cli.saved_plans import read_with_plan, shop_of
from hgsa_client.errors import InputError
from hgsa_client.files.disk import write_atomically
from hgsa_client.formats import CHART_SUFFIXES, output_suffix
from hgsa_messages.schedules import valued
from hgsa_messages.ticks import schedule_for


def chart(
    source: ProblemSource,
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A saved plan for it.")],
    output: Annotated[list[Path], output_flag("The .html or .svg file to write. May be repeated.")],
    now: Annotated[
        str | None,
        flag(
            "TIME",
            "Draw a line at this time, and show earlier work as finished or running. "
            "Default: when the plan was replanned.",
        ),
    ] = None,
    fold: Fold = False,
    view: Annotated[
        list[str] | None,
        flag(
            "NAME",
            "What an .svg shows: machines, people, orders, late or load. May be repeated. "
            "Default: all that have something to show.",
        ),
    ] = None,
    force: Force = False,
    *,
    goal: ObjectiveFlag,
) -> None:
    """Chart a saved plan, with no new solve. It needs no server."""
    from hgsa_client.charts import gantt_html, gantt_svg

    source.refuse_overwriting(*output)
    suffixes = [output_suffix(path, CHART_SUFFIXES, "chart", force=force) for path in output]
    if view and ".svg" not in suffixes:
        raise InputError("--view is for an .svg file. An .html page has every view")
    loaded, saved = read_with_plan(source, result, "chart")
    loaded.problem.objective = saved.objective or loaded.problem.objective
    loaded = goal.applied_to(loaded)
    problem, clock = shop_of(loaded, saved, now, source.date_order), loaded.clock
    plan = _restated(problem, saved)
    shared: dict[str, Any] = {"clock": clock, "fold": fold}
    shared |= {"left_out": loaded.left_out, "shortfalls": loaded.shortfalls}
    charts = [
        gantt_svg(problem, plan, views=view or (), **shared)
        if suffix == ".svg"
        else gantt_html(problem, plan, **shared)
        for suffix in suffixes
    ]
    for path, text in zip(output, charts, strict=True):
        write_atomically(path, text.encode())
    say("\n".join(f"Wrote {path}" for path in output))


def _restated(problem: Problem, saved: Result) -> Result:
    """In the problem's ticks, and with none of the figures of a search that no longer hold."""
    plan = valued(problem, schedule_for(problem, saved))
    plan.changes.extend(saved.changes)
    fields = ("schedule", "makespan", "objective", "objective_value")
    return saved if all(getattr(saved, it) == getattr(plan, it) for it in fields) else plan
