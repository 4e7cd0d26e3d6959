"""Reads the least and the longest waits between operations, and which operations may pause."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from operator import add

from hgsa_client.errors import InputError
from hgsa_client.tables.cells.grid import Row
from hgsa_client.tables.fields.lists import split_ids
from hgsa_client.tables.fields.table import Table
from hgsa_client.tables.fields.times import TimeReader
from hgsa_client.tables.fields.vocabulary import WAIT_FIELDS, says
from hgsa_client.tables.problems.links.order import step_lookup
from hgsa_client.tables.problems.routing import Routing, Step, Wait

_Sides = dict[str, tuple[list[str], list[str]]]  # the columns of the least and the longest waits

_NONE = Fraction(0)
_LEAST = {"before": ("wait_before",), "after": ("wait_after", "move")}
_LONGEST = ("max_wait", "max_wait_after", "max_wait_before")


def read_waits(times: TimeReader, routings: list[Routing]) -> None:
    """Once the steps have their predecessors and groups."""
    table = times.table
    for field in (it for it in _LONGEST if it in table and "wait_from" not in table):
        if set(table.cells(table.columns[field])) == {"0"} and field not in table.chosen:
            table.notes.append(f"{table.name(field)!r} is 0 throughout, so it was taken as unset.")
            del table.columns[field]
    if "wait_from" not in table and not any(field in table for field in WAIT_FIELDS):
        return
    longest = {side: [f"max_wait_{side}"] for side in _LEAST}
    longest[_plain_longest(table, routings)].append("max_wait")
    sides = {
        side: ([it for it in least if it in table], [it for it in longest[side] if it in table])
        for side, least in _LEAST.items()
    }
    for routing in routings:
        routing.waits = [*_between_neighbours(times, routing, sides), *_listed(times, routing)]


def _plain_longest(table: Table, routings: list[Routing]) -> str:
    """Which side of its operation a column "max wait" is about."""
    if "max_wait" not in table:
        return "after"
    is_before = "wait_before" in table and "wait_after" not in table
    if "wait_before" not in table and "wait_after" not in table:
        is_before = any(
            table.holds(step.rows[0], "max_wait") and step.predecessors and step.id not in followed
            for routing in routings
            for followed in [{it for step in routing.steps.values() for it in step.predecessors}]
            for step in routing.steps.values()
        )
    side, other = ("before", "after") if is_before else ("after", "before")
    table.notes.append(
        f"{table.name('max_wait')!r} was read as the longest wait {side} its operation. "
        f"For the one {other} it, name it with --column max_wait_{other}=HEADER."
    )
    return side


def _between_neighbours(times: TimeReader, routing: Routing, sides: _Sides) -> Iterator[Wait]:
    table = times.table

    def stated(step: Step, field: str) -> Fraction | None:
        rows = (row for row in step.rows if not table.holds(row, "wait_from"))
        values = [table.value(row, field, times.length) for row in rows]
        return max((value for value in values if value is not None), default=None)

    def side(step: Step, name: str) -> tuple[Fraction, list[Fraction]]:
        least, longest = sides[name]
        waits = [wait for field in least if (wait := stated(step, field))]
        limits = [wait for field in longest if (wait := stated(step, field)) is not None]
        return reduce(add, waits) if waits else _NONE, limits

    after = {it.id: side(it, "after") for it in routing.steps.values()}
    tight = {pair for members in routing.groups for pair in pairwise(members)}
    followed = set()
    for step in routing.steps.values():
        before, longest = side(step, "before")
        if before and not step.predecessors:
            table.notes.append("A wait before a product's first operation was left out.")
        for earlier in step.predecessors:
            followed.add(earlier)
            if not (before or longest or any(after[earlier])):
                continue
            least, most = after[earlier][0] + before, min(after[earlier][1] + longest, default=None)
            between = f"between {earlier!r} and {step.id!r} of {routing.id!r}"
            if (earlier, step.id) in tight:
                table.notes += [
                    f"A wait {between} was left out: they are in a 0-wait group."
                ] * bool(least)
            elif most is not None and most < least:
                table.notes.append(
                    f"The longest wait {between} was left out: it is below the least."
                )
                yield Wait(earlier, step.id, least, None)
            elif least or most is not None:
                yield Wait(earlier, step.id, least, most)
    if any(least for name, (least, _) in after.items() if name not in followed):
        table.notes.append(
            "A wait after a product's last operation was left out. To count it, make it a step "
            "with no machine."
        )


def _listed(times: TimeReader, routing: Routing) -> Iterator[Wait]:
    """`wait from` lists earlier operations, and the two waits list a time for each of them."""
    table = times.table
    known = step_lookup(table, routing) if "wait_from" in table else None
    for step in routing.steps.values() if known else ():
        row = step.rows[0]
        if known and table.holds(row, "wait_from"):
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


def read_pauses(table: Table, routings: list[Routing], *, has_shifts: bool) -> None:
    """With shifts, every operation may pause that is not tied to another, unless it says no."""

    def answer(row: Row, field: str) -> bool:
        text = table.text(row, field)
        if not (says(text, "yes") or says(text, "no")):
            raise table.fault(row, field, f"{text[:80]!r} is neither yes nor no")
        return says(text, "yes")

    for routing in routings if has_shifts or "pauses" in table else ():
        tied = {member for members in routing.groups for member in members}
        tied |= {end for it in routing.waits if it.most is not None for end in it[:2]}
        for step in routing.steps.values():
            stated = table.value(step.rows[0], "pauses", answer)
            step.pauses = (has_shifts if stated is None else stated) and step.id not in tied
            if stated and not step.pauses:
                table.notes.append("Operations with a 0-wait or a longest wait never pause.")
