"""Why an order is late, in a planner's words."""

from hgsa_client.lateness.report import MachineWait, OrderReport
from hgsa_client.ticks import Clock

_MOST_NAMES = 3
_OF_THE_SEQUENCE = ("machines", "changeovers", "idle")  # what another plan could do away with
_ALONE = "It would be late even alone in the shop."
_NOT_ALONE = "Alone in the shop it would be on time."
_SENTENCES = {
    "release": "It is not released for {}.",
    "work": "Its own work takes {}.",
    "waits": "Its required waits take {}.",
    "changeovers": "Changeovers hold it up for {}.",
    "closed": "Closed hours take {}.",
    "downtime": "Downtime holds it up for {}.",
    "idle": "It is held back for {}, though its machine is free.",
}


def cause(report: OrderReport, release_time: int, clock: Clock) -> str:
    if report.due_time is None or not report.tardiness:
        return ""
    parts = {part: ticks for part, ticks in report.parts._asdict().items() if ticks}
    opening = _ALONE if report.late_alone else ""
    if report.due_time <= report.since:
        opening = f"It was due before the plan begins. {opening}"
    elif report.due_time <= release_time:
        opening = f"It is due before it is released. {opening}"
    elif not report.late_alone:
        # A queue also runs into nights and stops, but it is the queue that a planner can change.
        parts = {it: ticks for it, ticks in parts.items() if it in _OF_THE_SEQUENCE} or parts
    elif not any(wait.behind == (report.product_id,) for wait in report.machine_waits[:1]):
        parts = {it: ticks for it, ticks in parts.items() if it not in _OF_THE_SEQUENCE} or parts
    if not parts:
        return opening.strip()
    largest = max(parts, key=parts.__getitem__)
    if largest == "machines":
        longest, *others = report.machine_waits
        in_all = f"{clock.format_span(parts[largest])} for machines, of which " * bool(others)
        reason = f"It waits {in_all}{waiting(longest, report.product_id, clock)}."
    else:
        reason = _SENTENCES[largest].format(clock.format_span(parts[largest]))
    closing = _NOT_ALONE if report.late_alone is False else ""
    if report.late_alone and largest != "downtime" and "downtime" in parts:  # it is the news
        closing = _SENTENCES["downtime"].format(clock.format_span(parts["downtime"]))
    return " ".join(filter(None, [opening.strip(), reason, closing]))


def waiting(wait: MachineWait, product_id: str, clock: Clock) -> str:
    """Such as "5 h for Lathe 1, behind WO-3, WO-7 and its own work"."""
    names = ["its own work" if name == product_id else name for name in wait.behind]
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES:] = ["others"]
    behind = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
    return f"{clock.format_span(wait.ticks)} for {wait.machine_id}{behind and f', behind {behind}'}"


def alone_in_words(report: OrderReport) -> str:
    return {True: "yes", False: "no", None: "perhaps"}[report.late_alone] * bool(report.tardiness)
