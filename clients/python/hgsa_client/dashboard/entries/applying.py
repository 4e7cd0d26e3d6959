"""Puts the entries of earlier days, and those of a form, into the workbook's problem."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.dashboard.entries import hours, orders, steps
from hgsa_client.dashboard.entries.basis import NOT_HELD, Basis, Workbook
from hgsa_client.dashboard.entries.day import Day
from hgsa_client.dashboard.entries.faults import Faults, FormError, wrong
from hgsa_client.dashboard.entries.form import HALF_TYPED, Entry, Form
from hgsa_client.dashboard.entries.kinds import KINDS, Kind, Task
from hgsa_client.errors import InputError
from hgsa_client.replanning.present import read_now
from hgsa_client.ticks import Clock

# In this order: stops go last, so that `end_stop` sees only those of the workbook as stated.
_APPLY: dict[Kind, Callable[[Day, Entry], Entry | None]] = {
    "drop": orders.drop_order,
    "overtime": hours.add_overtime,
    "pin": steps.pin,
    "progress": steps.report,
    "back": hours.end_stop,
    "stop": hours.add_stop,
}


class Applied(NamedTuple):
    form: Form
    day: Day
    basis: Basis  # of the plan that is to come
    entered: list[Entry]  # the form's own, understood
    taken_back: list[Entry]


def apply(basis: Basis, plan: Result, form: Form, workbook: Workbook, task: Task) -> Applied:
    """`workbook` is that of the basis, or a newer one."""
    new = {f"entries.{number}": replace(it, words="") for number, it in enumerate(form.entries)}
    _check_needed(new, form, workbook.loaded.clock)
    entries = _earlier(basis, form, workbook) | new
    ordered = {place: it for place, it in entries.items() if it.kind == "order"}
    lacking = orders.numbered(ordered, workbook, plan)
    day, faults = Day(orders.read_with(lacking, workbook, plan), plan), Faults()
    # A workbook that has taken an order in now answers for it. A stored problem does not.
    understood: dict[str, Entry | None] = {**ordered} if workbook.has_entries else {}
    for place, entry in lacking.items():
        with faults.at(place):
            needs_due = task != "promise" and not entry.words
            understood[place] = orders.add_order(day, entry, needs_due=needs_due)
    with faults.at("now"):
        day.now = _now(day, form)
    if "now" in faults.places:  # the other entries would be judged against the wrong time
        faults.raise_any()

    taken = [it for it in basis.entries if it.kind == "bookings"]
    news = [it for it in workbook.bookings if all(it.values != old.values for old in taken)]
    for kind, enter in _APPLY.items():
        for place, entry in entries.items():
            if entry.kind == kind:
                with faults.at(place):
                    understood[place] = enter(day, entry)
    faults.raise_any()
    hours.keep_other_stops(day)
    steps.join_reports(day, are_news=bool(news))

    kept = [it for place in entries if (it := understood.get(place)) and _lasts(it)]
    entered = [it for place in new if (it := understood.get(place))]
    taken_back = [it for number, it in enumerate(basis.entries) if number in form.taken_back]
    to_come = Basis(basis.name, workbook, (*taken, *news, *kept))
    return Applied(form, day, to_come, entered, taken_back)


def can_be_taken_back(entry: Entry, day: Day) -> bool:
    """Progress, and hours that have been worked, are part of the plan's past."""
    if entry.kind in ("overtime", "back"):
        return day.tick(entry, "start") >= day.since
    return entry.kind not in ("progress", "bookings")


def _earlier(basis: Basis, form: Form, workbook: Workbook) -> dict[str, Entry]:
    """Less those that are taken back, or that the form says anew."""
    if form.taken_back and workbook.file is None and basis.workbook.has_entries:
        raise wrong(f"earlier.{min(form.taken_back)}", NOT_HELD)
    anew = {(it.kind, steps.key_of(it)) for it in form.entries if it.kind in ("pin", "progress")}
    return {
        f"earlier.{number}": entry
        for number, entry in enumerate(basis.entries)
        if number not in form.taken_back and (entry.kind, steps.key_of(entry)) not in anew
    }


def _check_needed(entries: dict[str, Entry], form: Form, clock: Clock) -> None:
    no_time = "enter both the day and the time" if clock.origin else "enter a time"
    empty = {"now": no_time} if form.now.strip() in ("", HALF_TYPED) else {}
    for place, entry in entries.items():
        for field in filter(entry.is_asked, KINDS[entry.kind].fields):
            text = entry[field.name]
            if (field.is_needed and not text) or (field.holds, text) == ("time", HALF_TYPED):
                said = {"time": no_time, "lines": "paste the rows"}
                empty[f"{place}.{field.name}"] = said.get(field.holds, "choose one")
    if empty:
        raise FormError(empty)


def _now(day: Day, form: Form) -> int:
    try:
        return read_now(form.now, day.loaded, day.plan, None, day.remarks.append)
    except InputError as error:  # a question too, since it is as quick to write the date otherwise
        raise InputError(str(error).partition("\n")[0]) from None


def _lasts(entry: Entry) -> bool:
    if entry.kind == "progress":
        return entry["status"] in ("done", "running")
    return bool(entry["who"]) if entry.kind == "back" else entry.kind != "stop"
