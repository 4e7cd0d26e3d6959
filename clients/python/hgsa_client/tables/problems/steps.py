"""Gathers a product's rows into operations, each with its machines and its time on them."""

from collections import Counter
from collections.abc import Iterator

from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.ids import Spellings, as_id, likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.vocabulary import read_words
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.choices import MachineCells
from hgsa_client.tables.problems.routing import Routing, Step, Work
from hgsa_client.tables.problems.work import WorkReader


def add_steps(
    routing: Routing, machines: MachineCells, work: WorkReader, options: TableOptions
) -> None:
    table = work.table
    for step, row in _by_step(table, routing, options):
        time = work.read(row)
        for machine in machines.of(row):
            if machine in step.work and not _adds_a_link(table, step, row, machine, time):
                raise table.fault(
                    row,
                    "operation" if "operation" in table else "number",
                    f"product {routing.id!r} already has {step.id!r} on {machine!r}, in row "
                    f"{step.rows[0].number}. Delete or rename one, or pass --repeats steps if "
                    "each row is a further step",
                )
            step.work[machine] = time
        step.rows.append(row)


def _by_step(table: Table, routing: Routing, options: TableOptions) -> Iterator[tuple[Step, Row]]:
    """Rows are one operation if they agree in name and number. Other namesakes get a suffix."""
    if "operation" not in table and "number" not in table:
        yield from _unnamed_steps(routing, options)
        return
    spellings = Spellings(options.similar_ids)
    named_by = "operation" if "operation" in table else "number"
    rows = _naming_rows(table, routing.rows, named_by, options)
    numbers = names = [spellings.read(table, row, named_by) for row in rows]
    if "number" in table:
        numbers = [as_id(table.text(row, "number")) for row in rows]
    keys = dict.fromkeys(zip(names, map(likeness, numbers), strict=True))
    namesakes = Counter(name for name, _ in keys)
    # A sequence that is left at 0 does not make its rows one operation, as an id of 0 would.
    is_unset = named_by == "number" and options.repeats is None and _is_sequence(table, names)
    seen: Counter[str] = Counter()
    owners: dict[str, str] = {}
    for row, name, number in zip(routing.rows, names, numbers, strict=True):
        identifier = f"{name} ({number})" if namesakes[name] > 1 else name
        seen[identifier] += 1
        is_step = options.repeats == "steps" or (is_unset and likeness(name) == "0")
        if is_step and seen[identifier] > 1:
            identifier = f"{identifier} ({seen[identifier]})"
        if owners.setdefault(identifier, name) != name:
            raise table.fault(row, named_by, f"two operations would be {identifier!r}; rename one")
        if identifier not in routing.steps:
            routing.steps[identifier] = Step(identifier, number)
        yield routing.steps[identifier], row


def _is_sequence(table: Table, numbers: list[str]) -> bool:
    is_unset = numbers[-1] == "0" and "sequence" in read_words(table.name("number")).concepts
    return is_unset and numbers.count("0") > 1


def _unnamed_steps(routing: Routing, options: TableOptions) -> Iterator[tuple[Step, Row]]:
    for place, row in enumerate(routing.rows, 1):
        name = "1" if options.repeats == "alternatives" else str(place)
        yield routing.steps.setdefault(name, Step(name, name)), row


def _naming_rows(table: Table, rows: list[Row], field: str, options: TableOptions) -> list[Row]:
    """The row that names each row's operation. Merged cells leave gaps when saved as CSV."""
    naming = rows[:1]
    for row in rows[1:]:
        if not table.text(row, field) and options.repeats != "alternatives":
            raise table.fault(
                row,
                field,
                "the operation is missing. If such a row is another machine for the operation "
                "above it, pass --repeats alternatives",
            )
        naming.append(row if table.text(row, field) else naming[-1])
    return naming


def _adds_a_link(table: Table, step: Step, row: Row, machine: str, work: Work) -> bool:
    """A database export repeats an operation's row for each of its predecessors."""

    def links(row: Row) -> tuple[str, str]:
        return table.text(row, "predecessors"), table.text(row, "successors")

    is_new = any(links(row)) and all(links(row) != links(earlier) for earlier in step.rows[-50:])
    return is_new and step.work[machine] == work
