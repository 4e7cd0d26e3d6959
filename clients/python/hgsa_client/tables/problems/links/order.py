"""Works out which operations wait for which, and says where that came from."""

import re
from collections.abc import Callable
from functools import cache, partial
from itertools import dropwhile, groupby, pairwise

from hgsa_client.errors.questions import answer
from hgsa_client.tables.fields.ids import Lookup, likeness
from hgsa_client.tables.fields.lists import needs_quotes, split_ids
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.problems.routing import Routing, Step
from hgsa_client.tables.vocabulary import LINK_FIELDS
from hgsa_client.tables.vocabulary.systems import ErpRule

_NUMBERED = re.compile(r"(?:(?:op|operation|step|avo|ag)[-_. ]*)?\d+(?:\.0)?", re.IGNORECASE)
_SLIPPED_IN = re.compile(r"\d+(?:\.\d)?")  # 3.5 comes between 3 and 4
_UNTOUCHED = "100"  # a common default
_NO_LINK = ("0", "start", "end")
_MOST_LINKS = 1_000_000
_BY_NUMBER = answer(
    "the numbers give the order, and equal ones run side by side", "order", "numbers"
)
_BY_ROW = answer("the rows give the order", "order", "rows")


def link(table: Table, routings: list[Routing]) -> None:
    """Fill in each step's predecessors, and say where they came from."""
    order = table.options.order
    fields = [field for field in LINK_FIELDS if field in table and order in (None, field)]
    if order in LINK_FIELDS and not fields:
        raise table.fault(
            table.header, None, f"--order needs that column: name it with --column {order}=HEADER"
        )
    table.drop(*(set(LINK_FIELDS) - set(fields)))
    sources: dict[str, None] = {}
    for routing in routings:
        with table.going_on(routing.rows[0]):
            sources[_link_steps(table, routing, fields)] = None
    if sources:
        table.inquiry.say(
            f"The order of operations comes from {', or else '.join(sorted(sources))}."
        )
    several = [routing for routing in routings if len(routing.steps) > 1]
    has_links = table.any_holds(table.rows, fields)
    is_settled = order or table.inquiry.is_converted or table.follows(ErpRule.LINKS_ON_FURTHER_ROWS)
    if fields and several and not (has_links or is_settled):
        free = answer("the steps can run in any order", "order", fields[0])
        numbers = [_BY_NUMBER] * all(
            _NUMBERED.fullmatch(it.number) for it in several[0].steps.values()
        )
        table.ask(table.header, fields[0], "the column is empty", _BY_ROW, *numbers, free)


def _link_steps(table: Table, routing: Routing, fields: list[str]) -> str:
    is_optional = table.follows(ErpRule.LINKS_ON_FURTHER_ROWS)
    if fields and (not is_optional or table.any_holds(routing.rows, fields)):
        _follow_links(table, routing, fields)
        return " and ".join(f"the {field[:-1]} column {table.name(field)!r}" for field in fields)
    branches: dict[str, list[Step]] = {}
    for step in routing.steps.values():
        branches.setdefault(step.branch, []).append(step)
    numbered = {name: _is_numbered(table, steps) for name, steps in branches.items()}
    stages = {
        name: _chain(table, steps, by_number=numbered[name]) for name, steps in branches.items()
    }
    if table.options.branches == "before" and "" in stages:
        feeding = {step.id: None for name, own in stages.items() if name for step in own[-1]}
        for step in stages[""][0]:
            step.predecessors |= feeding
    return "the operation numbers" if all(numbered.values()) else "the row order"


def _follow_links(table: Table, routing: Routing, fields: list[str]) -> None:
    known = cache(partial(routing.lookup, by_number="number" in table))
    for step in routing.steps.values():
        for field in fields:
            for other in _linked(table, routing, step, field, known):
                if field == "predecessors":
                    step.predecessors[other] = None
                else:
                    routing.steps[other].predecessors[step.id] = None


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


def _is_numbered(table: Table, steps: list[Step]) -> bool:
    options = table.options
    field = "number" if "number" in table else "operation"
    if table.follows(ErpRule.SPLIT_LOTS):
        return True
    if options.order == "rows" or field not in table:
        return False
    if options.order is None and _is_unset([step.number for step in steps]):
        _compare_with_rows(table, field, [it for it in steps if likeness(it.number).strip("0")])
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
    _compare_with_rows(table, field, partly if 2 * len(partly) > len(steps) else [])
    return False


def _compare_with_rows(table: Table, field: str, steps: list[Step]) -> None:
    for before, after in pairwise(steps):
        if _sort_key(before)[0] > _sort_key(after)[0]:
            cause = f"{after.number!r} comes after {before.number!r}, so rows and numbers disagree"
            table.ask(after.rows[0], field, cause, _BY_NUMBER, _BY_ROW)


def _is_unset(numbers: list[str]) -> bool:
    """A default that nobody has changed: all 0, all 100 as in Odoo, or 0s after a higher number.

    So is a product with any number missing. `--order numbers` uses the numbers nevertheless.
    """
    zeros = [likeness(number) == "0" for number in numbers]
    later = list(dropwhile(bool, zeros))
    is_uniform = len(numbers) > 1 and (not later or set(numbers) == {_UNTOUCHED})
    return "" in numbers or sum(later) > 1 or is_uniform


def _sort_key(step: Step) -> tuple[list[int], str]:
    number = step.number.removesuffix(".0")
    suffix = re.search(r"\d([a-z])\b", number.casefold())
    return [int(digits) for digits in re.findall(r"\d{1,30}", number)], suffix[1] if suffix else ""


def _chain(table: Table, steps: list[Step], *, by_number: bool) -> list[list[Step]]:
    """Gives the stages, in each of which the steps may run side by side."""
    ordered = sorted(steps, key=_sort_key) if by_number else steps
    stages = [[step] for step in ordered]
    if by_number and not table.follows(ErpRule.TIES_BY_ROW):
        stages = [list(stage) for _, stage in groupby(ordered, _sort_key)]
    for before, after in pairwise(stages):
        if len(before) * len(after) > _MOST_LINKS:
            raise table.fault(after[0].rows[0], "number", "too many operations share this number")
        for step in after:
            step.predecessors = dict.fromkeys(earlier.id for earlier in before)
    if table.options.order is None and not table.follows(ErpRule.TIES_SIDE_BY_SIDE):
        for first, second, *_ in (stage for stage in stages if len(stage) > 1):
            cause = f"{first.id!r} and {second.id!r} have one number"
            table.ask(second.rows[0], "number", cause, _BY_NUMBER, _BY_ROW)
    return stages
