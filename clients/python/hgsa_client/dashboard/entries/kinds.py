"""The kinds of entry, with the fields from which the page builds their forms."""

from typing import Literal, NamedTuple

Task = Literal["replan", "promise", "what-if"]
Kind = Literal["stop", "back", "progress", "order", "drop", "overtime", "pin", "bookings"]


class Field(NamedTuple):
    """`holds` is time, text, number or lines, or else names a list in `choices.py`.

    With `when`, it is asked only while that other field's value begins in one of these ways.
    """

    name: str
    label: str
    holds: str
    is_needed: bool = True
    hint: str = ""
    when: tuple[str, tuple[str, ...]] | None = None


class EntryForm(NamedTuple):
    title: str
    tasks: tuple[Task, ...]
    fields: tuple[Field, ...]
    hint: str = ""


_BOTH: tuple[Task, ...] = ("replan", "what-if")
_BEGUN = "status", ("done", "running")
_STEP = Field("order", "Order", "orders"), Field("step", "Step", "steps")
WHAT_TO_MAKE = (
    Field("make", "What to make", "makes"),
    Field("quantity", "Quantity", "number", False, when=("make", ("item:", "rows:"))),
    Field(
        "rows",
        "Its steps",
        "lines",
        hint="Paste rows like those of your routing, with the header.",
        when=("make", ("rows:",)),
    ),
    Field("release", "Material arrives", "time", False, "Leave it empty if it is there."),
    Field("id", "Order number", "text", False, "Leave it empty to get one."),
)
KINDS: dict[Kind, EntryForm] = {
    "stop": EntryForm(
        "Breakdown or absence",
        _BOTH,
        (
            Field("who", "Machine or person", "workers"),
            Field("start", "From", "time"),
            Field("end", "Until", "time", hint="Your best guess. You can end it sooner."),
        ),
    ),
    "progress": EntryForm(
        "Progress",
        ("replan",),
        (
            *_STEP,
            Field("status", "It is", "statuses"),
            Field("start", "Started", "time", False, when=_BEGUN),
            Field("end", "Ended", "time", False, when=("status", ("done",))),
            Field("remaining", "Work left", "text", False, "Such as 90 min.", ("status", ("run",))),
            Field("machine", "Ran on", "machines", False, when=_BEGUN),
        ),
        "What you leave empty is taken from the plan.",
    ),
    "order": EntryForm(
        "Rush order",
        _BOTH,
        (
            *WHAT_TO_MAKE,
            Field("due", "Due", "time", False),
            Field("weight", "Weight", "number", False, "How much its lateness counts."),
        ),
    ),
    "overtime": EntryForm(
        "Overtime",
        _BOTH,
        (
            Field("who", "Who works", "crews", False),
            Field("start", "From", "time"),
            Field("end", "Until", "time"),
        ),
        "A machine that needs a person works only if that person has the hours too.",
    ),
    "pin": EntryForm("Pin a step", _BOTH, _STEP, "It keeps its machine and its start."),
    "back": EntryForm(
        "Back at work", ("replan",), (Field("stop", "Stop that is over or off", "stops"),)
    ),
    "drop": EntryForm("Cancelled order", _BOTH, _STEP[:1]),
    # No form has this one: see `Workbook.bookings`.
    "bookings": EntryForm("Progress from a file", (), ()),
}
STATUSES = {
    "done": "done",
    "running": "running",
    "open": "not started",
    "lost": "lost, and starts again",
}


def layouts() -> dict[str, object]:
    """As the page reads them."""
    asked = EntryForm("New order", ("promise",), WHAT_TO_MAKE)
    return {
        name: layout._asdict() | {"fields": [it._asdict() for it in layout.fields]}
        for name, layout in (*KINDS.items(), ("asked", asked))
    }
