"""Gathers a table's rows into products and their operations."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from hgsa_client.tables.cells.grid import Row, listed
from hgsa_client.tables.fields.ids import Spellings, as_id, likeness
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.units import row_unit
from hgsa_client.tables.options import TableOptions

SOLE_PRODUCT = "Product"


@dataclass
class Step:
    """An operation as the table has it: times are in seconds, and its rows are at hand."""

    id: str
    number: str  # from a column of operation numbers, else the id
    rows: list[Row] = field(default_factory=list)
    durations: dict[str, Fraction] = field(default_factory=dict)  # by machine, its own first
    predecessors: dict[str, None] = field(default_factory=dict)  # an ordered set
    fixed_start: Fraction | None = None


@dataclass
class Routing:
    """A product as the table has it."""

    id: str
    rows: list[Row] = field(default_factory=list)
    steps: dict[str, Step] = field(default_factory=dict)
    groups: list[list[str]] = field(default_factory=list)
    release: Fraction = Fraction(0)


def gather(table: Table, times: TimeReader, options: TableOptions) -> list[Routing]:
    routings: dict[str, Routing] = {}
    for product, row in _by_product(table, options):
        if product not in routings:
            routings[product] = Routing(product)
        routings[product].rows.append(row)
    if not routings:
        raise table.fault(table.header, None, "there are no operations below the header")
    machines = Spellings(options.similar_ids)
    for routing in routings.values():
        for step, row in _by_step(table, routing, options):
            machine = machines.read(table, row, "machine")
            duration = times.length(row, "duration", row_unit(table, row))
            if machine in step.durations and not _adds_a_link(table, step, row, machine, duration):
                raise table.fault(
                    row,
                    "operation" if "operation" in table else "number",
                    f"product {routing.id!r} already has {step.id!r} on {machine!r}, in row "
                    f"{step.rows[0].number}. Delete or rename one, or pass --repeats steps if "
                    "each row is a further step",
                )
            step.durations[machine] = duration
            step.rows.append(row)
    return list(routings.values())


def _by_product(table: Table, options: TableOptions) -> Iterator[tuple[str, Row]]:
    """A product may be named on its first row only, or on a row of its own above that."""
    if "product" not in table:
        yield from ((SOLE_PRODUCT, row) for row in table.rows)
        return
    spellings = Spellings(options.similar_ids)
    used = set(table.columns.values()) - {table.columns["product"]}
    product, heading, named_on_rows, remarks = "", None, False, []
    for row in table.rows:
        if used.isdisjoint(row.cells):
            remarks.append(heading := row)
            continue
        if table.text(row, "product"):
            product, named_on_rows = spellings.read(table, row, "product"), True
        elif heading and named_on_rows:
            raise table.fault(
                row,
                "product",
                f"the product can be {product!r}, or {table.text(heading, 'product')!r} from row "
                f"{heading.number}. Write it here",
            )
        elif heading or not product:
            product = spellings.read(table, heading or row, "product")
        if heading and as_id(table.text(heading, "product")) == product:
            remarks.pop()
        heading = None
        yield product, row
    if remarks:
        names = listed(table.text(row, "product") for row in remarks)
        table.notes.append(f"Skipped, since their rows name no operation: {names}.")


def _by_step(table: Table, routing: Routing, options: TableOptions) -> Iterator[tuple[Step, Row]]:
    """Rows are one operation if they agree in name and number. Other namesakes get a suffix."""
    spellings = Spellings(options.similar_ids)
    named_by = "operation" if "operation" in table else "number"
    rows = _naming_rows(table, routing.rows, named_by, options)
    numbers = names = [spellings.read(table, row, named_by) for row in rows]
    if "number" in table:
        numbers = [as_id(table.required(row, "number")) for row in rows]
    keys = dict.fromkeys(zip(names, map(likeness, numbers), strict=True))
    namesakes = Counter(name for name, _ in keys)
    seen: Counter[str] = Counter()
    owners: dict[str, str] = {}
    for row, name, number in zip(routing.rows, names, numbers, strict=True):
        identifier = f"{name} ({number})" if namesakes[name] > 1 else name
        seen[identifier] += 1
        if options.repeats == "steps" and seen[identifier] > 1:
            identifier = f"{identifier} ({seen[identifier]})"
        if owners.setdefault(identifier, name) != name:
            raise table.fault(row, named_by, f"two operations would be {identifier!r}; rename one")
        if identifier not in routing.steps:
            routing.steps[identifier] = Step(identifier, number)
        yield routing.steps[identifier], row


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


def _adds_a_link(table: Table, step: Step, row: Row, machine: str, duration: Fraction) -> bool:
    """A database export repeats an operation's row for each of its predecessors."""

    def links(row: Row) -> tuple[str, str]:
        return table.text(row, "predecessors"), table.text(row, "successors")

    is_new = any(links(row)) and all(links(row) != links(earlier) for earlier in step.rows[-50:])
    return is_new and step.durations[machine] == duration
