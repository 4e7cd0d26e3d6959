"""`hgsa promise`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result, SolveRequest
from hgsa_client.cli.flags.advice import AdviceFlags
from hgsa_client.cli.flags.connection import Connection
from hgsa_client.cli.flags.declaring import Whole, flag, switch
from hgsa_client.cli.flags.outputs import Outputs
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.answers import answer_lines, change_lines
from hgsa_client.cli.reporting import report_advice
from hgsa_client.cli.saved_plans import read_with_plan
from hgsa_client.errors import InputError
from hgsa_client.tables import NewOrder
from hgsa_client.tables.cells.grid import cited
from hgsa_client.ticks.messages import times_in


@dataclass(frozen=True, kw_only=True)
class OrderFlags:
    item: Annotated[str | None, flag("NAME", "What is ordered. FILE has its routing.")] = None
    quantity: Annotated[str | None, flag("N", "How many pieces.")] = None
    rows: Annotated[
        Path | None, flag("FILE", "Or the order's own rows, with the routing's columns.")
    ] = None
    release: Annotated[str | None, flag("TIME", "When its material comes. Default: now.")] = None
    id: Annotated[
        str | None,
        flag("ID", "Its id. Default: NEW, or with no --item or --rows, the order that PLAN lacks."),
    ] = None

    def new_orders(self) -> list[NewOrder]:
        if self.item is None and self.rows is None:
            if self.quantity or self.release:
                raise InputError("--quantity and --release are for a new --item, or its --rows")
            return []
        terms = self.item or "", self.quantity or ""
        return [NewOrder(self.id or "NEW", *terms, release=self.release or "", rows=self.rows)]

    def product_id(self, problem: Problem, plan: Result) -> str:
        if self.id or self.new_orders():
            return self.id or "NEW"
        planned = {row.product_id for row in plan.schedule.operations}
        if len(new := [it.id for it in problem.products if it.id not in planned]) > 1:
            raise InputError(f"the plan lacks {cited(new)}: choose one with --id")
        if not new:
            raise InputError("say what is ordered: --item NAME --quantity N, or --rows FILE")
        return new[0]


def promise(
    source: ProblemSource,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan being carried out.")],
    *,
    ordered: OrderFlags,
    advice: AdviceFlags,
    rush: Annotated[
        bool, switch("--rush", "Write the plan in which others slip, if it is sooner.")
    ] = False,
    whole: Whole = False,
    outputs: Outputs,
    connection: Connection,
) -> None:
    """Say when a new order can be complete. It makes nobody later, and reserves nothing."""
    outputs.check(source)
    loaded, previous = read_with_plan(source, plan, "promise", new_orders=ordered.new_orders())
    problem, clock, date_order = loaded.problem, loaded.clock, source.date_order
    name = ordered.product_id(problem, previous)
    replan = advice.replan(loaded, previous, date_order)
    options = advice.options(replan, clock, date_order)
    with times_in(clock), connection.client() as client:
        answer = client.promise(problem, previous, name, **options)
    lines = [advice.now_line(replan, clock), *answer_lines(answer, clock)]
    lines += change_lines("Would pay", answer.rush.delays, clock, whole)
    result = answer.rush.result if rush and answer.HasField("rush") else answer.result
    report_advice(loaded, SolveRequest(problem=problem, replan=replan), result, lines, outputs)
