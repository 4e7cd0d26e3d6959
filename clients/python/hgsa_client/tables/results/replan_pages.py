"""The sheets of a workbook that tell a new plan from the old: its changes and its concessions."""

from collections.abc import Iterator

from hgsa.v1.schedule_pb2 import Concession, Schedule
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.tables.results.time_cells import moment_cell
from hgsa_client.tables.writing.pages import Page, Value
from hgsa_client.ticks import Clock, in_clock


def replan_pages(result: Result, old_plan: Schedule | None, clock: Clock) -> Iterator[Page]:
    if old_plan is not None or result.changes:
        header = ["product", "operation", "change", "was on", "now on", "was at", "now at"]
        yield Page("Changes", header, list(_changes(result, old_plan, clock)))
    if result.concessions:
        lines = [_concession(each, clock) for each in result.concessions]
        yield Page("Concessions", ["product", "operations", "machine", "what gave way"], lines)


def _changes(result: Result, old_plan: Schedule | None, clock: Clock) -> Iterator[list[Value]]:
    """In the order in which the shop meets them. Mere shifts in time are left out."""
    changed = {(each.product_id, each.operation_id) for each in result.changes}
    old = {(row.product_id, row.operation_id): row for row in (old_plan or Schedule()).operations}
    for row in sorted(result.schedule.operations, key=lambda row: row.start):
        key = row.product_id, row.operation_id
        before, start = old.get(key), moment_cell(row.start, clock)
        if key in changed and before:
            kind = "order" if before.machine_id == row.machine_id else "machine"
            was_at = moment_cell(before.start, clock)
            yield [*key, kind, before.machine_id, row.machine_id, was_at, start]
        elif key in changed:
            yield [*key, "machine or order", None, row.machine_id, None, start]
        elif old and before is None:
            yield [*key, "new", None, row.machine_id, None, start]


def _concession(concession: Concession, clock: Clock) -> list[Value]:
    products = dict.fromkeys(each.product_id for each in concession.operations)
    operations = (each.operation_id for each in concession.operations)
    holder = concession.machine_id or concession.resource_id
    message = in_clock(concession.message, clock)
    return [", ".join(products), ", ".join(operations), holder, message]
