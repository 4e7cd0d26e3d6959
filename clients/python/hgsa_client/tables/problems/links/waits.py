"""Reads the least and the longest waits between operations, and which operations may pause."""

from collections.abc import Iterator, Set
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from operator import add

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.lists import split_ids
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.problems.routing import Routing, Step, Wait
from hgsa_client.tables.vocabulary import WAIT_FIELDS
from hgsa_client.tables.vocabulary.systems import ErpRule

_Sides = dict[str, tuple[list[str], list[str]]]  # the columns of the least and the longest waits

_NONE = Fraction(0)
_LEAST = {"before": ("wait_before",), "after": ("wait_after", "move")}
_LONGEST = ("max_wait", "max_wait_after", "max_wait_before")


def read_waits(times: TimeReader, routings: list[Routing]) -> None:
    """Once the steps have their predecessors and groups."""
    table = times.table
    for field in (it for it in _LONGEST if it in table and "wait_from" not in table):
        _ask_about_zeros(times, field)
    if "wait_from" not in table and not any(field in table for field in WAIT_FIELDS):
        return
    longest = {side: [f"max_wait_{side}"] for side in _LEAST}
    longest[_plain_longest(table, routings)].append("max_wait")
    sides = {
        side: ([it for it in least if it in table], [it for it in longest[side] if it in table])
        for side, least in _LEAST.items()
    }
    for routing in routings:
        with table.going_on(routing.rows[0]):
            routing.waits = [*_between_neighbours(times, routing, sides), *_listed(times, routing)]


def _ask_about_zeros(times: TimeReader, field: str) -> None:
    table = times.table
    if field in table.chosen or table.follows(ErpRule.ZERO_IS_UNSET):
        return
    if all(table.trial(row, field, times.length) == 0 for row in table.rows):
        column = table.columns[field]
        tied = table.taking(column, field, "no step may wait at all")
        cause = "this is 0 in every row, which may mean that there is no limit"
        table.ask(table.header, field, cause, table.skipping(column), tied)
        table.drop(field)


def _plain_longest(table: Table, routings: list[Routing]) -> str:
    """Which side of its operation a column "max wait" is about."""
    if "max_wait" not in table:
        return "after"
    if ("wait_before" in table) != ("wait_after" in table):
        return "before" if "wait_before" in table else "after"
    # A first step has nothing before it, and a last one nothing after it.
    impossible = set()
    for routing in routings:
        followed = routing.followed()
        for step in (it for it in routing.steps.values() if table.holds(it.rows[0], "max_wait")):
            impossible |= {"before"} if not step.predecessors else set()
            impossible |= {"after"} if step.id not in followed else set()
    limits = set(table.texts("max_wait"))
    if len(impossible) != 1 and len(limits) > 1:
        column = table.columns["max_wait"]
        ways = (
            table.taking(column, f"max_wait_{it}", f"it is {it} its step")
            for it in ("after", "before")
        )
        table.ask(table.header, "max_wait", "this wait can be after its step, or before it", *ways)
    return "before" if impossible == {"after"} else "after"


def _between_neighbours(times: TimeReader, routing: Routing, sides: _Sides) -> Iterator[Wait]:
    table = times.table

    def stated(step: Step, field: str) -> Fraction | None:
        rows = (row for row in step.rows if not table.holds(row, "wait_from"))
        values = [table.value(row, field, times.length) for row in rows]
        found = max((value for value in values if value is not None), default=None)
        return found or None if table.follows(ErpRule.ZERO_IS_UNSET) else found

    def side(step: Step, name: str) -> tuple[Fraction, list[Fraction]]:
        least, longest = sides[name]
        waits = [wait for field in least if (wait := stated(step, field))]
        limits = [wait for field in longest if (wait := stated(step, field)) is not None]
        return reduce(add, waits) if waits else _NONE, limits

    after = {it.id: side(it, "after") for it in routing.steps.values()}
    tight = {pair for members in routing.groups for pair in pairwise(members)}
    for step in routing.steps.values():
        before, longest = side(step, "before")
        if before and not step.predecessors:
            routing.lead_ins[step.id] = before
        for earlier in step.predecessors:
            if not (before or longest or any(after[earlier])):
                continue
            least, most = after[earlier][0] + before, min(after[earlier][1] + longest, default=None)
            between = f"between {earlier!r} and {step.id!r} of {routing.id!r}"
            is_tight = (earlier, step.id) in tight
            if least and (is_tight or (most is not None and most < least)):
                cause = "but they are in a 0-wait group" if is_tight else "above the longest"
                _ask_about_conflict(
                    table, routing.steps[earlier], step, sides, f"{between}, {cause}"
                )
            elif not is_tight and (least or most is not None):
                yield Wait(earlier, step.id, least, most)
    followed = routing.followed()
    routing.lead_outs = {
        it: least for it, (least, _) in after.items() if least and it not in followed
    }


def _ask_about_conflict(
    table: Table, earlier: Step, later: Step, sides: _Sides, cause: str
) -> None:
    cells = [
        (step.rows[0], field)
        for step, side in ((earlier, "after"), (later, "before"))
        for fields in sides[side]
        for field in fields
        if table.holds(step.rows[0], field)
    ] or [(later.rows[0], "")]
    ways = (way for row, field in cells for way in table.ways_on(row, field))
    table.ask(*cells[0], f"there is a least wait {cause}", *dict.fromkeys(ways))


def _listed(times: TimeReader, routing: Routing) -> Iterator[Wait]:
    """`wait from` lists earlier operations, and the two waits list a time for each of them."""
    table = times.table
    if "wait_from" not in table:
        return
    known = routing.lookup(by_number="number" in table)
    for step in routing.steps.values():
        row = step.rows[0]
        if table.holds(row, "wait_from"):
            with table.at(row, "wait_from"):
                earlier = split_ids(table.text(row, "wait_from"), known, routing.id)
            least, most = (
                _each(times, row, it, len(earlier)) for it in ("wait_before", "max_wait_before")
            )
            for name, shortest, longest in zip(earlier, least, most, strict=True):
                yield Wait(name, step.id, shortest or Fraction(0), longest)


def _each(times: TimeReader, row: Row, field: str, count: int) -> list[Fraction | None]:
    text = times.table.optional(row, field)
    if "|" not in text:
        return [times.length(row, field) if text else None] * count
    with times.table.at(row, field):
        if len(parts := text.split("|")) != count:
            raise InputError(f"{len(parts)} waits do not fit {count} earlier operations")
        return [times.amount(part, field) if part.strip() else None for part in parts]


def read_pauses(
    table: Table, routings: list[Routing], furnaces: Set[str], *, has_shifts: bool
) -> None:
    """With shifts, work may pause unless it says no, is tied to other work or can be in a load."""
    for routing in routings if has_shifts or "pauses" in table else ():
        tied = {member for members in routing.groups for member in members}
        tied |= {end for it in routing.waits if it.most is not None for end in it[:2]}
        for step in routing.steps.values():
            stated = table.value(step.rows[0], "pauses", table.is_yes)
            is_usual = has_shifts and furnaces.isdisjoint(step.work)
            step.pauses = (is_usual if stated is None else stated) and step.id not in tied
