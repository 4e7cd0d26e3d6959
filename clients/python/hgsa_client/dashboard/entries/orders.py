"""Entries that add an order, or take one out."""

import math
from collections.abc import Mapping
from itertools import count

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client import NewOrder
from hgsa_client.changes import without_orders
from hgsa_client.dashboard.entries.basis import Workbook
from hgsa_client.dashboard.entries.day import Day
from hgsa_client.dashboard.entries.faults import Faults, at, wrong
from hgsa_client.dashboard.entries.form import Entry
from hgsa_client.dashboard.uploads.upload import is_above_zero
from hgsa_client.errors import InputError
from hgsa_client.formats import LoadedProblem
from hgsa_client.tables.cells.grid import tidy
from hgsa_client.tables.options import NamedBytes

_HEAVIEST = 1_000_000


def numbered(entries: Mapping[str, Entry], workbook: Workbook, plan: Result) -> dict[str, Entry]:
    """The orders that the workbook lacks, by their place in the form. Each has an id."""
    stated = {it.id for it in workbook.loaded.problem.products}
    # Not that of an order that has gone, whose rows in the plan would pass for the new one's.
    used = stated | {row.product_id for row in plan.schedule.operations}
    typed = {tidy(it["id"]) for it in entries.values()}
    free = (name for n in count(1) if (name := f"New {n}") not in used and name not in typed)
    faults, found = Faults(), {}
    for place, entry in entries.items():
        name = tidy(entry["id"]) or next(free)
        with faults.at(place):
            if name in used and not entry.words:
                raise wrong("id", f"there is an order {name!r} already")
            has_quantity = entry["make"].startswith("item:") or entry["quantity"].strip()
            if has_quantity and not is_above_zero(entry["quantity"]):
                raise wrong("quantity", "enter a number of pieces above 0")
        if name not in stated:
            found[place] = entry.meaning(entry.words, id=name)
        used.add(name)
    faults.raise_any()
    return found


def read_with(orders: Mapping[str, Entry], workbook: Workbook, plan: Result) -> LoadedProblem:
    """The workbook with those of the orders that the reader has to work out."""
    new = {place: order for place, it in orders.items() if (order := _for_the_reader(it))}
    try:
        return workbook.beside(plan, list(new.values()))
    except InputError:
        for place, order in new.items():
            with at(place), at("rows" if order.rows else "make"):
                workbook.beside(plan, [order])
        raise


def add_order(day: Day, entry: Entry, *, needs_due: bool) -> Entry:
    way, _, which = entry["make"].partition(":")
    if way == "like":
        with at("make"):
            _repeat(day, which, entry["id"])
    if (order := day.order(entry["id"])) is None:
        raise wrong("make", "the options of this workbook leave that order out")
    if weight := entry["weight"].strip():
        if not (weight.isdecimal() and len(weight) < 10 and int(weight) <= _HEAVIEST):
            raise wrong("weight", f"a weight is a whole number from 0 to {_HEAVIEST:,}")
        order.weight = int(weight)
    ways = {"item": f"{entry['quantity'].strip()} of {which}", "like": f"the same as {which}"}
    entry = entry.meaning(f"order {order.id}, {ways.get(way, 'with steps of its own')}")
    if entry["release"].strip():
        release = day.tick(entry, "release")
        order.release_time = max(release, 0)
        words = f"{entry.words}, not before {day.time(release)}"
        entry = entry.meaning(words, release=day.clock.format_time(release))
    if entry["due"].strip():
        order.due_time = day.tick(entry, "due", math.floor)
        return with_due(day, entry, order.due_time)
    if needs_due and any(it.HasField("due_time") for it in day.problem.products):
        raise wrong("due", "say when it is due, or every other order would come first")
    return entry


def with_due(day: Day, entry: Entry, due: int) -> Entry:
    return entry.meaning(f"{entry.words}, due {day.time(due)}", due=day.clock.format_time(due))


def drop_order(day: Day, entry: Entry) -> Entry:
    if day.order(entry["order"]) is None:
        if entry.words:  # the next workbook may have it again
            return entry
        raise wrong("order", f"there is no order {entry['order']!r}")
    with at("order"):
        day.problem = without_orders(day.problem, [entry["order"]])
    return entry.meaning(f"order {entry['order']} cancelled")


def _for_the_reader(entry: Entry) -> NewOrder | None:
    way, _, item = entry["make"].partition(":")
    if way == "like":
        return None
    rows = NamedBytes("The pasted rows", entry["rows"].encode()) if way == "rows" else None
    return NewOrder(entry["id"], item=item, quantity=entry["quantity"].strip(), rows=rows)


def _repeat(day: Day, model: str, name: str) -> None:
    """The same steps once more, with none of the dates or the past of their model."""
    if (found := day.order(model)) is None:
        raise InputError(f"there is no order {model!r} to take the steps from")
    if any(order == model for order, _ in (*day.loaded.finished, *day.loaded.progress)):
        raise InputError(f"{model!r} has begun, so the workbook may have only what is left of it")
    order = day.problem.products.add()
    order.CopyFrom(found)
    order.id = name
    for field in ("release_time", "due_time", "weight"):
        order.ClearField(field)
    for operation in order.operations:
        for each in ("actual", "fixed_start", "release_time"):
            operation.ClearField(each)
