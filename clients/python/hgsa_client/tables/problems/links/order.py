"""Works out which operations wait for which, and says where that came from."""

import re
from collections.abc import Callable
from functools import cache, partial
from itertools import dropwhile, groupby, pairwise

from hgsa_client.tables.fields.ids import Lookup, likeness
from hgsa_client.tables.fields.lists import needs_quotes, split_ids
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.options import TableOptions
from hgsa_client.tables.problems.routing import Routing, Step

_LINKS = ("predecessors", "successors")
_NUMBERED = re.compile(r"(?:(?:op|operation|step|avo|ag)[-_. ]*)?\d+(?:\.0)?", re.IGNORECASE)
_SLIPPED_IN = re.compile(r"\d+(?:\.\d)?")  # 3.5 comes between 3 and 4
_ODOO_DEFAULT = "100"
_NO_LINK = ("0", "start", "end")
_MOST_LINKS = 1_000_000


def link(table: Table, routings: list[Routing], options: TableOptions) -> str:
    """Fill in each step's predecessors, and say where they came from."""
    fields = [field for field in _LINKS if field in table and options.order in (None, field)]
    if options.order in _LINKS and not fields:
        raise table.fault(
            table.header,
            None,
            f"--order needs that column: name it with --column {options.order}=HEADER",
        )
    for field in set(_LINKS) - set(fields):
        table.columns.pop(field, None)
    if fields:
        source = _follow_links(table, routings, fields)
    else:
        by_number = [_is_numbered(table, routing, options) for routing in routings]
        for routing, numbered in zip(routings, by_number, strict=True):
            _chain(table, routing, by_number=numbered)
        sources = ["the operation numbers"] * any(by_number) + ["the row order"] * (
            not all(by_number)
        )
        source = ", or where a product has none, ".join(sources)
        if options.repeats is None:
            _note_distant_repeat(table, routings)
    return f"The order of operations comes from {source}."


def _follow_links(table: Table, routings: list[Routing], fields: list[str]) -> str:
    for routing in routings:
        known = cache(partial(step_lookup, table, routing))
        for step in routing.steps.values():
            for field in fields:
                for other in _linked(table, routing, step, field, known):
                    if field == "predecessors":
                        step.predecessors[other] = None
                    else:
                        routing.steps[other].predecessors[step.id] = None
    source = " and ".join(f"the {field[:-1]} column {table.name(field)!r}" for field in fields)
    if not any(step.predecessors for routing in routings for step in routing.steps.values()):
        source += ", which is empty, so any order will do (or pass --order numbers or --order rows)"
    return source


def step_lookup(table: Table, routing: Routing) -> Lookup:
    numbers = [(step.number, step.id) for step in routing.steps.values() if step.number]
    return Lookup(routing.steps, numbers if "number" in table else ())


def _linked(
    table: Table, routing: Routing, step: Step, field: str, known: Callable[[], Lookup]
) -> list[str]:
    by_machine: dict[str, list[str]] = {}
    for row in step.rows:
        text = table.text(row, field)
        is_blank = not table.optional(row, field) or text.casefold() in _NO_LINK
        if not text or (is_blank and not known().find(text)):
            continue
        if text in routing.steps and not needs_quotes(text) and "number" not in table:
            ids = [str(text)]
        else:
            with table.at(row, field):
                ids = split_ids(text, known(), routing.id)
        if step.id in ids:
            raise table.fault(row, field, f"operation {step.id!r} cannot wait for itself")
        by_machine.setdefault(table.text(row, "machine"), []).extend(ids)
    if len({frozenset(ids) for ids in by_machine.values()}) > 1:
        raise table.fault(
            step.rows[-1],
            field,
            f"{step.id!r} has other {field} in row {step.rows[0].number}, but the rows of one "
            "operation's machines must agree. If they are separate operations, rename one",
        )
    return next(iter(by_machine.values()), [])


def _is_numbered(table: Table, routing: Routing, options: TableOptions) -> bool:
    steps = list(routing.steps.values())
    field = "number" if "number" in table else "operation"
    if options.order == "rows" or field not in table:
        return False
    if options.order is None and _is_unset([step.number for step in steps]):
        table.notes.append(
            "Operation numbers that are empty, or left at a default such as 0, give no order, so "
            "the rows do. If such steps may run side by side, pass --order numbers."
        )
        return False
    if options.order == "numbers":
        for step in steps:
            if not re.search(r"\d", step.number):
                raise table.fault(step.rows[0], field, f"{step.number!r} has no number to order by")
        return True
    if all(_NUMBERED.fullmatch(step.number) for step in steps):
        return True
    numbers = {step.number for step in steps if _SLIPPED_IN.fullmatch(step.number)}
    if len(numbers) == len(steps) and "number" in table:
        return True
    # Ids such as 20A, 1.10 and "30 Mill" may or may not be meant to give the order.
    partly = [step for step in steps if _NUMBERED.match(step.number)]
    for before, after in pairwise(partly if 2 * len(partly) > len(steps) else ()):
        if _sort_key(before)[0] > _sort_key(after)[0]:
            raise table.fault(
                after.rows[0],
                field,
                f"{after.number!r} comes after {before.number!r}, so the rows and the numbers give "
                "different orders. Choose with --order numbers or --order rows",
            )
    return False


def _is_unset(numbers: list[str]) -> bool:
    """All 0, or several 0s after a higher number: a default that nobody has changed."""
    zeros = [likeness(number) == "0" for number in numbers]
    later = list(dropwhile(bool, zeros))
    is_uniform = len(numbers) > 1 and (not later or set(numbers) == {_ODOO_DEFAULT})
    return "" in numbers or sum(later) > 1 or is_uniform


def _sort_key(step: Step) -> tuple[list[int], str]:
    number = step.number.removesuffix(".0")
    suffix = re.search(r"\d([a-z])\b", number.casefold())
    return [int(digits) for digits in re.findall(r"\d{1,30}", number)], suffix[1] if suffix else ""


def _chain(table: Table, routing: Routing, *, by_number: bool) -> None:
    stages = [[step] for step in routing.steps.values()]
    if by_number:
        ordered = sorted(routing.steps.values(), key=_sort_key)
        stages = [list(stage) for _, stage in groupby(ordered, _sort_key)]
    for before, after in pairwise(stages):
        if len(before) * len(after) > _MOST_LINKS:
            raise table.fault(after[0].rows[0], "number", "too many operations share this number")
        for step in after:
            step.predecessors = dict.fromkeys(earlier.id for earlier in before)
    if any(len(stage) > 1 for stage in stages):
        table.notes.append(
            "Operations with the same number may run side by side. If not, pass --order rows."
        )


def _note_distant_repeat(table: Table, routings: list[Routing]) -> None:
    for routing in routings:
        places = {id(row): place for place, row in enumerate(routing.rows)}
        for step in routing.steps.values():
            first, last = step.rows[0], step.rows[-1]
            if places[id(last)] - places[id(first)] >= len(step.rows):
                table.notes.append(
                    f"Row {last.number} repeats {step.id!r} from row {first.number}, and was read "
                    "as another machine for it. If it is a further step, pass --repeats steps."
                )
                return
