"""Settles what a routing means that has no column for its product, operation or machine."""

from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from hgsa_client.errors.questions import answer
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.headers.evidence import is_length
from hgsa_client.tables.headers.rivals import distinct, filled_down
from hgsa_client.tables.vocabulary import LINK_FIELDS, read_words

FURTHER_STEPS = answer("each row is a further step", "repeats", "steps")
FURTHER_MACHINES = answer("such rows are machines to choose from", "repeats", "alternatives")


def settle_missing(table: Table) -> None:
    """Asks if a column that is not understood might be the one."""
    columns = table.columns
    _reread_neighbours(table)
    has_steps = "operation" in table or "number" in table
    has_machine = "machine" in table or "alternatives" in table
    has_links = table.any_holds(table.rows, LINK_FIELDS)
    is_unowned = table.is_open("product") and "operation" in table
    if is_unowned and not (has_machine or has_links or _unknown(table)):
        columns["product"] = columns.pop("operation")  # a list of tasks for one machine
        has_steps = "number" in table
    products = filled_down(table.texts("product"))
    is_list = "product" in table and len(set(products)) == len(products)
    if is_list and has_links and not has_steps:
        columns["operation"] = columns.pop("product")
        table.inquiry.say("The jobs wait for each other, so they are operations of one product.")
    elif table.is_open("product"):
        if _unknown(table) or not has_steps:
            raise table.question("found no column for product", ["product"])
        table.inquiry.say("There is no product column, so the table is one product.")
    if not has_machine and table.is_open("machine"):
        shared = [texts for texts in _unknown(table) if not all(map(is_length, texts))]
        if any(len(set(texts)) < len(texts) or len(texts) == 1 for texts in shared) or not is_list:
            raise table.question("found no column for machine", ["machine"])
        _ask_about_matrix(table)
    if not has_steps and not is_list:
        varying = (it for it in _unknown(table) if distinct(products, it) > distinct(products))
        if "operation" not in table.chosen and any(_may_name_steps(it, products) for it in varying):
            raise table.question("found no column for operation", ["operation"])
        if table.options.repeats is None and _may_be_choices(table, products):
            cause = "with no operation column, a product's rows can be its steps, or choices"
            table.ask(table.header, None, cause, FURTHER_STEPS, FURTHER_MACHINES)
        elif table.options.repeats is None:
            table.inquiry.say("There is no operation column, so each row is a further step.")


def _ask_about_matrix(table: Table) -> None:
    evidence = table.evidence()
    for column in evidence.unknown():
        concepts = table.concepts_at(column)
        is_station = concepts <= {"machine", "process", "time", "duration", "line"}
        if is_station and all(map(is_length, evidence.values(column))):
            table.inquiry.ask(
                f"{table.column_place(column)} may be the times on a further machine",
                answer("each job visits the machines from left to right", "matrix", "steps"),
                answer("all jobs run on one machine", "columns", "machine="),
            )
            return


def _may_be_choices(table: Table, products: list[str]) -> bool:
    """Choices list each machine once, and in one order. The routes of a job shop do not."""
    visits = sorted(zip(products, table.texts("machine"), strict=True), key=lambda it: it[0])
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for _, own in groupby(visits, key=lambda visit: visit[0]):
        for (_, before), (_, after) in pairwise(own):
            sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


def _reread_neighbours(table: Table) -> None:
    """What some headers mean depends on which others are there."""
    columns, words = table.columns, table.concepts
    steps = {text for it in ("operation", "number") for text in table.texts(it)}
    is_told = "successors" in table.chosen
    if table.is_open("product") and words("successors") == {"parent"} and not is_told:
        parents = table.texts("successors")
        if all(parents) and steps.isdisjoint(parents):  # as ERPNext calls a row's order or BOM
            columns["product"] = columns.pop("successors")
    if "product" in table and "parent" in words("successors") and not is_told:
        others = set(filter(None, table.texts("successors"))) - steps
        if others & set(table.texts("product")):  # they are orders, and no steps
            columns.setdefault("parent_order", columns.pop("successors"))
    if "sequence" in words("number") and "number" not in table.chosen and _has_branches(table):
        columns["branch"] = columns.pop("number")
    if not table.is_open("operation"):
        return
    if "machine" in words("predecessors") and "machine" in table:
        columns["operation"] = columns["machine"]
    elif "sequence" in words("number"):
        # Rows of one sequence number are one operation, unless they have different names.
        owners, numbers = filled_down(table.texts("product")), table.texts("number")
        for column, name in table.header.cells.items():
            is_name = read_words(name).concepts in ({"name"}, {"description"})
            names = table.cells(column) if is_name else []
            if (
                names
                and all(names)
                and distinct(owners, numbers, names) > distinct(owners, numbers)
            ):
                columns.setdefault("operation", column)


def _has_branches(table: Table) -> bool:
    """Where the operations are numbers, a sequence 0 that several of them share is the main one."""
    operations = table.texts("operation")
    owners = filled_down(table.texts("product"))
    steps = zip(owners, operations, table.texts("number"), strict=True)
    main = {(owner, step) for owner, step, sequence in steps if set(sequence) == {"0"}}
    return all(map(str.isdecimal, operations)) and len(main) > len(set(owners))


def _unknown(table: Table) -> list[list[str]]:
    return [table.cells(column) for column in table.evidence().unknown()]


def _may_name_steps(texts: list[str], products: list[str]) -> bool:
    """They are words, or numbers that begin alike in each product."""
    firsts = dict(zip(reversed(products), reversed(texts), strict=True))
    return not all(map(is_length, filter(None, texts[:200]))) or len(set(firsts.values())) == 1
