"""Entries that change when a machine or a person works."""

import math

from hgsa.v1.problem_pb2 import Downtime, Machine, Resource
from hgsa.v1.scheduler_pb2 import Stop
from hgsa_client.changes import with_overtime, with_stop
from hgsa_client.dashboard.entries.day import Day
from hgsa_client.dashboard.entries.faults import at, wrong
from hgsa_client.dashboard.entries.form import Entry
from hgsa_messages.memory import read_stop


def add_stop(day: Day, entry: Entry) -> Entry:
    start, end = day.tick(entry, "start", math.floor), day.tick(entry, "end")
    _check_span(day, start, end)
    with at("who"):
        day.problem = with_stop(day.problem, entry["who"], max(start, 0), end)
    state = "down" if any(it.id == entry["who"] for it in day.problem.machines) else "away"
    return entry.meaning(f"{entry['who']} {state}, {day.span(start, end)}")


def add_overtime(day: Day, entry: Entry) -> Entry:
    start, end = day.tick(entry, "start"), day.tick(entry, "end", math.floor)
    if not entry.words:
        _check_span(day, start, end)
        if end <= day.now:
            raise wrong("end", f"that is over by now, {day.time(day.now)}")
        with at("end"):  # what is wrong with it for everyone is not the fault of who works
            with_overtime(day.problem, max(start, 0), end)
    if end > 0:  # a newer workbook may start after it
        with at("who"):
            who = [entry["who"]] if entry["who"] else []
            day.problem = with_overtime(day.problem, max(start, 0), end, who)
    return entry.meaning(
        f"overtime for {entry['who'] or 'everyone'}, {day.span(start, end)}",
        start=day.clock.format_time(start),
        end=day.clock.format_time(end),
    )


def stops_to_come(day: Day) -> dict[str, Stop]:
    """Those of the plan in force that were not over when it was made, by their number in it."""
    stops = enumerate(day.plan.memory.stops)
    return {str(number): it for number, it in stops if read_stop(it).real_end > day.since}


def stop_words(day: Day, stop: Stop) -> str:
    return f"{stop.machine_id}, {day.span(stop.start, read_stop(stop).real_end)}"


def end_stop(day: Day, entry: Entry) -> Entry | None:
    """Only for a stop to come that the workbook states does it give `who` and `start` to keep."""
    if entry.words:
        return entry if _take_out(day, entry["who"], day.tick(entry, "start")) else None
    stop = stops_to_come(day).get(entry["stop"])
    if stop is None or read_stop(stop).real_end <= day.now:
        raise wrong("stop", "that stop is over by now")
    if stop.start <= day.now:
        day.repaired.add(stop.machine_id)
        return entry.meaning(f"{stop.machine_id} back at work", who="")
    day.called_off.add((stop.machine_id, stop.start, stop.end))
    return entry.meaning(
        f"no stop for {stop_words(day, stop)}",
        who=stop.machine_id if _take_out(day, stop.machine_id, stop.start) else "",
        start=day.clock.format_time(stop.start),
    )


def _take_out(day: Day, who: str, start: int) -> bool:
    """Whether the problem had that stop."""
    found = _stated(day, who, start)
    for worker, stop in found:
        worker.downtime.remove(stop)
    return bool(found)


def keep_other_stops(day: Day) -> None:
    """A replan calls off all of a machine's stops to come, unless the problem states them."""
    workers = {who for who, _, _ in day.called_off}
    for stop in stops_to_come(day).values() if workers else ():
        is_off = (stop.machine_id, stop.start, stop.end) in day.called_off
        if (
            stop.machine_id in workers
            and not is_off
            and not _stated(day, stop.machine_id, stop.start)
        ):
            for worker in day.workers(stop.machine_id):
                worker.downtime.add(start=stop.start, end=stop.end)


def _stated(day: Day, who: str, start: int) -> list[tuple[Machine | Resource, Downtime]]:
    """The problem's own stop with this start, which may correct the one that the plan has."""
    return [(own, it) for own in day.workers(who) for it in own.downtime if it.start == start]


def _check_span(day: Day, start: int, end: int) -> None:
    if end <= start:
        raise wrong("end", "it must end after it starts")
    if end <= 0:
        raise wrong("end", f"that is before the plan's start, {day.clock.format_time(0)}")
