"""`hgsa what-if` and `hgsa compare`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from hgsa.v1.scheduler_pb2 import SolveRequest
from hgsa_client.advising.answers import compare_plans
from hgsa_client.advising.asking import now_of
from hgsa_client.cli.flags.advice import AdviceFlags
from hgsa_client.cli.flags.changes import ChangeFlags
from hgsa_client.cli.flags.connection import Connection
from hgsa_client.cli.flags.declaring import Whole
from hgsa_client.cli.flags.outputs import Outputs
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.answers import answer_lines, comparison_lines
from hgsa_client.cli.printing.terminal import say
from hgsa_client.cli.reporting import report_advice
from hgsa_client.cli.saved_plans import read_with_plan
from hgsa_client.errors import InputError
from hgsa_client.formats import load_result
from hgsa_client.formats.reading import beside_plan
from hgsa_client.ticks.messages import times_in
from hgsa_messages.changed_news import replan_of_changed


def what_if(
    source: ProblemSource,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan being carried out.")],
    *,
    changes: ChangeFlags,
    advice: AdviceFlags,
    whole: Whole = False,
    outputs: Outputs,
    connection: Connection,
) -> None:
    """Say who gains and loses by overtime, a stop or another change."""
    if not changes.are_given:
        raise InputError("say what changes, with --overtime, --stop, --drop or --changed")
    outputs.check(source)
    if changes.changed:
        outputs.check(replace(source, file=changes.changed))
    loaded, previous = read_with_plan(source, plan, "what-if")
    loaded, changed = changes.read(source, loaded, previous)
    problem, clock, date_order = loaded.problem, loaded.clock, source.date_order
    replan = advice.replan(loaded, previous, date_order)
    changed, periods = changes.applied(changed, clock, date_order, replan.now)
    options = advice.options(replan, clock, date_order)
    with times_in(clock), connection.client() as client:
        answer = client.what_if(problem, previous, changed, **options)
    lines = [advice.now_line(replan, clock), *periods, *answer_lines(answer, clock)]
    lines += comparison_lines(answer.comparison, clock, whole)
    request = SolveRequest(problem=changed, replan=replan_of_changed(replan, problem, changed))
    report_advice(loaded, request, answer.result, lines, outputs)


def compare(
    source: ProblemSource,
    before: Annotated[Path, typer.Argument(metavar="BEFORE", help="A plan of that problem.")],
    after: Annotated[Path, typer.Argument(metavar="AFTER", help="Another plan.")],
    *,
    changes: ChangeFlags,
    whole: Whole = False,
) -> None:
    """Say who gains and loses between two plans. The flags say what changed for the second."""
    loaded, old = read_with_plan(source, before, "compare")
    loaded, new = beside_plan(loaded, lambda it: load_result(after, it, source.options()), None)
    loaded, changed = changes.read(source, loaded, new)
    clock, date_order = loaded.clock, source.date_order
    changed, periods = changes.applied(changed, clock, date_order, now_of(loaded.problem, old))
    with times_in(clock):
        answer = compare_plans(loaded.problem, old, new, changed if changes.are_given else None)
    say(*periods, *answer_lines(answer, clock), *comparison_lines(answer.comparison, clock, whole))
