"""Gathers a product's rows into operations, each with its machines and its time on them."""

import re
from collections import Counter
from collections.abc import Iterator

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import answer
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Spellings, as_id, likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.problems.routing import Routing, Step, WorkTimes
from hgsa_client.tables.problems.statuses import CLOSED, status_of
from hgsa_client.tables.problems.steps.choices import MachineCells
from hgsa_client.tables.problems.steps.missing import FURTHER_MACHINES, FURTHER_STEPS
from hgsa_client.tables.problems.steps.variants import branch_of
from hgsa_client.tables.problems.work.reading import WorkReader
from hgsa_client.tables.vocabulary.systems import ErpRule


def add_steps(routing: Routing, machines: MachineCells, work: WorkReader) -> None:
    table = work.table
    _drop_replaced_rows(table, routing)
    by_step = _cards if table.follows(ErpRule.SPLIT_LOTS) else _by_step
    for step, row in by_step(table, routing):
        try:
            time = work.read(row, routing.rows[0])
        except InputError as error:
            time = WorkTimes()
            if status_of(table, row) not in CLOSED:
                table.inquiry.take(error, *table.ways_on(row))
        for machine in machines.of(row):
            if machine in step.work and not _adds_a_link(table, step, row, machine, time):
                cause = f"product {routing.id!r} already has {step.id!r} on {machine!r}"
                field = "operation" if "operation" in table else "number"
                table.ask(row, field, f"{cause}, in row {step.rows[0].number}", FURTHER_STEPS)
            step.work[machine] = time
        step.rows.append(row)
    if table.options.repeats is None:
        _ask_about_repeats(table, routing)


def _drop_replaced_rows(table: Table, routing: Routing) -> None:
    """A cancelled row is no alternative to the one that took its place."""
    if "status" not in table or not {"operation", "number"} & table.columns.keys():
        return
    keys = [(table.text(row, "operation"), table.text(row, "number")) for row in routing.rows]
    voids = [status_of(table, row) == "cancelled" for row in routing.rows]
    live = {key for key, is_void in zip(keys, voids, strict=True) if not is_void}
    rows = zip(routing.rows, keys, voids, strict=True)
    routing.rows = [row for row, key, is_void in rows if not (is_void and key in live)]


def _ask_about_repeats(table: Table, routing: Routing) -> None:
    """The machines of one step stand together, and are for the same pieces."""
    repeated = [step for step in routing.steps.values() if len(step.rows) > 1]
    places = {id(row): place for place, row in enumerate(routing.rows)} if repeated else {}
    is_by_name = table.columns.keys().isdisjoint({"number", "predecessors", "successors"})
    for step in repeated:
        first, last = step.rows[0], step.rows[-1]
        is_apart = places[id(last)] - places[id(first)] >= len(step.rows)
        counts = {work.quantity for work in step.work.values()} - {None}
        if len(counts) > 1 or (is_apart and is_by_name and not step.id.isdecimal()):
            cause = f"{step.id!r} from row {first.number} comes again"
            table.ask(last, "operation", cause, FURTHER_STEPS, FURTHER_MACHINES)


def _cards(table: Table, routing: Routing) -> Iterator[tuple[Step, Row]]:
    """Each row is a part of its step's lot. An export lists the newest first."""
    rows = sorted(routing.rows, key=lambda row: _naturally(table.text(row, "card")))
    names = [as_id(table.required(row, "operation")) for row in rows]
    numbers = [as_id(table.text(row, "number")) for row in rows]
    if not all(number.isdecimal() and int(number[:18]) for number in numbers):
        stages = {name: str(stage) for stage, name in enumerate(dict.fromkeys(names), 1)}
        numbers = [stages[name] for name in names]
        if "card" not in table and len(stages) > 1 and table.options.order is None:
            cause = "with neither sequence numbers nor the cards' ids, the newest may be first"
            table.ask(table.header, None, cause, answer("the rows are in order", "order", "rows"))
    namesakes = Counter(names)
    for row, name, number in zip(rows, names, numbers, strict=True):
        card = table.text(row, "card") or f"row {row.number}"
        identifier = f"{name} ({card})" if namesakes[name] > 1 else name
        yield routing.steps.setdefault(identifier, Step(identifier, number, lot=name)), row


def _naturally(text: str) -> list[str]:
    return [part.zfill(20) for part in re.split(r"(\d+)", text)]


def _by_step(table: Table, routing: Routing) -> Iterator[tuple[Step, Row]]:
    """Rows are one operation if they agree in name and number. Other namesakes get a suffix."""
    options = table.options
    if "operation" not in table and "number" not in table:
        yield from _unnamed_steps(table, routing)
        return
    spellings = Spellings(options.similar_ids)
    named_by = "operation" if "operation" in table else "number"
    rows = _naming_rows(table, routing.rows, named_by)
    numbers = names = [spellings.read(table, row, named_by) for row in rows]
    if "number" in table:
        numbers = [as_id(table.text(row, "number")) for row in rows]
    branches = [branch_of(table, row) for row in rows] if "branch" in table else [""] * len(rows)
    labels = [
        f"{it}/{number}" if it else number for it, number in zip(branches, numbers, strict=True)
    ]
    namesakes = Counter(
        name for name, _ in dict.fromkeys(zip(names, map(likeness, labels), strict=True))
    )
    # A sequence that is left at 0 does not make its rows one operation, as an id of 0 would.
    is_unset = named_by == "number" and options.repeats is None and _is_sequence(table, names)
    seen: Counter[str] = Counter()
    owners: dict[str, str] = {}
    for row, name, number, branch, label in zip(
        routing.rows, names, numbers, branches, labels, strict=True
    ):
        identifier = f"{name} ({label})" if namesakes[name] > 1 else name
        seen[identifier] += 1
        is_step = options.repeats == "steps" or (is_unset and likeness(name) == "0")
        if is_step and seen[identifier] > 1:
            identifier = f"{identifier} ({seen[identifier]})"
        if owners.setdefault(identifier, name) != name:
            raise table.fault(row, named_by, f"two operations would be {identifier!r}; rename one")
        if identifier not in routing.steps:
            routing.steps[identifier] = Step(identifier, number, branch)
        yield routing.steps[identifier], row


def _is_sequence(table: Table, numbers: list[str]) -> bool:
    is_unset = numbers[-1] == "0" and "sequence" in table.concepts("number")
    return is_unset and numbers.count("0") > 1


def _unnamed_steps(table: Table, routing: Routing) -> Iterator[tuple[Step, Row]]:
    for place, row in enumerate(routing.rows, 1):
        name = "1" if table.options.repeats == "alternatives" else str(place)
        yield routing.steps.setdefault(name, Step(name, name)), row


def _naming_rows(table: Table, rows: list[Row], field: str) -> list[Row]:
    """The row that names each row's operation. Merged cells leave gaps when saved as CSV."""
    naming = rows[:1]
    for row in rows[1:]:
        if not table.text(row, field) and table.options.repeats != "alternatives":
            above = answer(
                "such a row is another machine for the step above", "repeats", "alternatives"
            )
            table.ask(row, field, "the operation is missing", above, *table.ways_on(row))
        naming.append(row if table.text(row, field) else naming[-1])
    return naming


def _adds_a_link(table: Table, step: Step, row: Row, machine: str, work: WorkTimes) -> bool:
    """A database export repeats an operation's row for each of its predecessors."""

    def links(row: Row) -> tuple[str, str]:
        return table.text(row, "predecessors"), table.text(row, "successors")

    is_new = any(links(row)) and all(links(row) != links(earlier) for earlier in step.rows[-50:])
    return is_new and step.work[machine] == work
