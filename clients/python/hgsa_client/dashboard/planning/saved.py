"""A saved plan: opening it beside a workbook, and the sheet in which it carries the entries."""

import json
from dataclasses import asdict
from functools import partial

from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.changes import without_orders
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.entries.applying import apply
from hgsa_client.dashboard.entries.basis import Basis, Workbook
from hgsa_client.dashboard.entries.day import Day
from hgsa_client.dashboard.entries.form import Entry, Form, read_entry
from hgsa_client.dashboard.sentences import capitalised
from hgsa_client.dashboard.uploads.upload import Upload, parsed
from hgsa_client.errors import InputError
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.formats import LoadedProblem, ReadOptions, parse_problem
from hgsa_client.formats.kinds import kind_of
from hgsa_client.formats.reading import beside_plan, parse_result
from hgsa_client.replanning.replan import Replan
from hgsa_client.tables.cells.grid import cited
from hgsa_client.tables.cells.opening import is_workbook, open_sheets
from hgsa_client.tables.options import NamedBytes
from hgsa_client.tables.results.reading import no_plan
from hgsa_client.tables.sheets.plan_columns import ENTERED
from hgsa_client.tables.writing.pages import Page
from hgsa_client.text.wording import Line
from hgsa_client.ticks.messages import times_in
from hgsa_messages.memory import as_planned


def entered_pages(entries: tuple[Entry, ...]) -> list[Page]:
    rows = [[capitalised(it.words), json.dumps(asdict(it))] for it in entries]
    return [Page("Entered", ENTERED, rows)] if rows else []


@as_input_errors()
def open_saved(file: Upload, saved: NamedBytes) -> Relay:
    workbook = Workbook(parsed(file), file)
    loaded, plan = beside_plan(
        workbook.loaded,
        partial(_plan, saved, file.options),
        partial(parse_problem, file.data, file.name, file.options),
    )
    basis = Basis(loaded.problem.name or file.name, workbook, _entries(saved), plan)
    with times_in(loaded.clock), as_input_errors():
        now = max(Day(loaded, plan).since, loaded.problem.earliest_start)
        day = apply(basis, plan, Form(loaded.clock.format_time(now)), workbook, "replan").day
        relay = Relay(day.loaded, f"{basis.name} · {saved.name}", basis)
        _show(relay, day, file.name)
    return relay


def _plan(saved: NamedBytes, options: ReadOptions, loaded: LoadedProblem) -> Result:
    try:
        return parse_result(saved.data, saved.name, loaded, options)
    except InputError as error:
        if str(error) == str(no_plan(saved.name)) or kind_of(saved.data) == "problem":
            raise InputError(f"{saved.name} is a problem, not a plan. Solve it first") from None
        raise


def _entries(saved: NamedBytes) -> tuple[Entry, ...]:
    sheets = open_sheets(saved.data, saved.name, None, len) if is_workbook(saved.data) else []
    own = (it for it in sheets if tuple(it.rows[0].cells.values()) == ENTERED)
    return tuple(read_entry(row.cells.get(1, "")) for it in own for row in it.rows[1:])


def _show(relay: Relay, day: Day, workbook: str) -> None:
    """A newer workbook has other orders than the plan, and the chart shows only those of both."""
    steps = {(it.id, step.id) for it in day.problem.products for step in it.operations}
    new = sorted({order for order, _ in steps - day.rows.keys()})
    gone = sorted({order for order, _ in day.rows} - {order for order, _ in steps})
    if len(new) == len(day.problem.products):
        raise InputError(f"this plan is not for {workbook}: it has none of its orders whole")
    problem, memory = without_orders(day.problem, new), day.plan.memory
    if memory.HasField("now"):
        replan = Replan(problem, day.plan, day.now, clock=day.clock, ask=False, **day.news())
        problem, relay.remark = replan.problem, f"Replanned at {day.time(day.since)}"
    relay.problem = as_planned(problem, day.plan)
    drawn = {(it.id, step.id) for it in relay.problem.products for step in it.operations}
    rows = Schedule(operations=(it for key, it in day.rows.items() if key in drawn))
    relay.show(Result(schedule=rows, memory=memory), "A saved plan.")
    if new:
        relay.lines.append(Line("To plan", f"{cited(new)}: new or changed in {workbook}"))
    if gone:
        cause = f"in the plan but not in {workbook}, so a replan leaves them out"
        relay.lines.append(Line("Missing", f"{cited(gone)}: {cause}"))
