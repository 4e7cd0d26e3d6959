"""Some routings give a step a row for each resource, with a column that says of what type it is."""

from collections import defaultdict

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.problems.routing import Routing
from hgsa_client.tables.vocabulary import WORK_FIELDS, read_words

# By the id of a row of work: the rows of its people and tools, each with its kind of need.
LabourRows = dict[int, list[tuple[Row, str]]]


def take_labour_rows(table: Table, routings: list[Routing]) -> LabourRows:
    """They leave the routings. A step that has no other row keeps one, with no machine."""
    types = (it for it in table.unused() if "type" in table.concepts_at(it))
    column = next((it for it in types if any(map(_kind, set(table.cells(it))))), None)
    found: LabourRows = defaultdict(list)
    if column is None or "machine" not in table:
        return found
    table.columns["resource_type"] = column
    for routing in routings:
        steps = defaultdict(list)
        for row in routing.rows:
            steps[table.text(row, "operation"), table.text(row, "number")].append(row)
        routing.rows = [it for rows in steps.values() for it in _sort(table, rows, found)]
        routing.rows.sort(key=lambda row: row.number)
    table.rows = sorted((it for each in routings for it in each.rows), key=lambda row: row.number)
    return found


def _sort(table: Table, rows: list[Row], found: LabourRows) -> list[Row]:
    kinds = [(row, _kind(table.text(row, "resource_type"))) for row in rows]
    others = [(row, kind) for row, kind in kinds if kind]
    work = [row for row, kind in kinds if not kind] or [
        rows[0]._replace(cells=rows[0].cells | {table.columns["machine"]: "-"})
    ]
    for row, _ in others:
        for field in (it for it in WORK_FIELDS if table.holds(row, it)):
            if table.text(row, field) not in (table.text(it, field) for it in work):
                cause = "people and tools are kept for their whole step, but this time differs"
                table.ask(row, field, f"{cause}. Empty the cell, or split the step")
    for row in work:
        found[id(row)] = others
    return work


def _kind(text: str) -> str:
    concepts = read_words(text).concepts
    if "person" in concepts:
        return "setter" if "setter" in concepts else "operator"
    return "tool" if "tool" in concepts else ""
