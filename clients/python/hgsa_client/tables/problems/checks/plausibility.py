"""Stops at a table that can be read, but cannot be what it is taken for."""

import re
from fractions import Fraction

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer, example
from hgsa_client.tables.cells.grid import Sheet
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.units import column_unit, leading_time
from hgsa_client.tables.problems.state.applying import WorkInProgress
from hgsa_client.tables.sheets.own import plan_as_problem, sheet_kind
from hgsa_client.ticks import Clock
from hgsa_client.ticks.units import SECONDS, TICKS, unit_named

_YEAR = 365 * SECONDS["d"]
_MOST_YEARS = 10
_OF_A_PLAN = re.compile(r"product,operation,machine,start[^,]*,end[^,]*,duration \(")


def refuse_plan_as_routing(sheet: Sheet) -> None:
    if not sheet.rearranged and sheet_kind(sheet) == "plan":
        raise plan_as_problem(sheet.file)


def refuse_plan_as_progress(table: Table) -> None:
    """A plan's times are no facts. A copy of it may have columns for those that are."""
    times = [field for field in ("actual_start", "actual_end") if field in table]
    planned = [it for it in times if it not in table.chosen and "actual" not in table.concepts(it)]
    names = list(table.header.cells.values())
    is_plan = sheet_kind(table.sheet) == "plan" or bool(_OF_A_PLAN.match(",".join(names)))
    if is_plan and planned == times:
        raise InputError(
            f"{table.sheet.file} is a plan, not a table of progress. To go on from it, use "
            "hgsa replan PROBLEM PLAN --now TIME. What has really happened has the columns "
            "'actual start' and 'actual end'"
        )
    table.drop(*(planned if is_plan else ()))


def ask_about_durations(
    table: Table, state: WorkInProgress, durations: list[Fraction], clock: Clock
) -> None:
    inquiry, field = table.inquiry, leading_time(table)
    if inquiry.is_converted or not durations or clock.unit == TICKS:
        return
    if not any(durations) and not state.facts and not inquiry.has_questions:
        cause = "every time is 0, so this may be the time that was booked, and not the planned one"
        table.ask(
            table.header,
            field,
            cause,
            example("this column has the planned time", "columns", "duration=HEADER"),
        )
    years = int(max(durations) / _YEAR)
    if years >= (1 if inquiry.is_guessing else _MOST_YEARS):
        text = f"{table.column_place(table.columns[field])}: a step would take {years:,} years"
        if inquiry.is_guessing:
            inquiry.ask(text)
        elif not inquiry.options.unit:
            inquiry.ask(text, example("the unit of these numbers", "unit", "s"))


def ask_about_machine_units(routing: Table, machine_tables: list[Table]) -> None:
    """Some systems count each machine's times in a unit of its own."""
    field = leading_time(routing)
    if routing.options.unit or "unit" in routing or column_unit(routing, field):
        return
    for table in machine_tables:
        for column in table.unused():
            units = {unit_named(text) for text in table.cells(column)} - {None, "min"}
            if units and "measure" in table.concepts_at(column):
                routing.inquiry.ask(
                    f"{table.column_place(column)} has a unit of time, but the routing has none",
                    *(answer(f"its times are in {it}", "unit", it) for it in (*units, "min")),
                )
