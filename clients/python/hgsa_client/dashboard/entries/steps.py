"""Entries about one step: its progress, or a pin."""

from dataclasses import replace
from fractions import Fraction
from typing import cast

from hgsa.v1.problem_pb2 import Operation
from hgsa.v1.schedule_pb2 import ScheduledOperation
from hgsa_client.dashboard.entries.day import Day
from hgsa_client.dashboard.entries.faults import at, wrong
from hgsa_client.dashboard.entries.form import Entry
from hgsa_client.dashboard.entries.kinds import STATUSES
from hgsa_client.tables.problems.progress import Status, StepReport
from hgsa_client.ticks.amounts import parse_amount
from hgsa_shop.model.schedule import OperationKey


def key_of(entry: Entry) -> OperationKey:
    return entry["order"], entry["step"]


def pin(day: Day, entry: Entry) -> Entry | None:
    """A replan leaves a fixed start on the machine that the plan in force gives it."""
    operation, row = day.operation(entry), day.rows.get(key_of(entry))
    if entry.words:
        if operation is None or row is None or row.start < day.since:
            return None  # it has gone, or begun
        if not operation.HasField("actual"):
            operation.fixed_start = max(day.tick(entry, "start"), 0)
        return entry
    if operation is None or row is None:
        raise wrong("step", "the plan has no such step")
    if row.start < day.now or operation.HasField("actual"):
        raise wrong("step", f"it was to start at {day.time(row.start)}, which is before now")
    operation.fixed_start = row.start
    words = f"{' / '.join(key_of(entry))} pinned on {row.machine_id} at {day.time(row.start)}"
    return entry.meaning(words, start=day.clock.format_time(row.start))


def report(day: Day, entry: Entry) -> Entry | None:
    key, status, clock = key_of(entry), entry["status"], day.clock
    if day.operation(entry) is None or status not in STATUSES:
        if entry.words:
            return None
        raise wrong("step", "the plan has no such step")
    words = f"{' / '.join(key)} is {STATUSES[status]}"
    if status == "lost":
        day.redo.append(key)
        return entry.meaning(words)
    times = {name: day.tick(entry, name) for name in ("start", "end") if entry[name].strip()}
    for name, tick in () if entry.words else times.items():
        if not 0 <= tick <= day.now:
            raise wrong(name, f"that is not between the plan's start and now, {day.time(day.now)}")
    if times.get("end", day.now) < times.get("start", 0):
        raise wrong("end", "it cannot end before it starts")
    with at("remaining"):
        text = entry["remaining"].strip()
        remaining = parse_amount(text, clock.unit, clock.tick) if text else None
    start, end = (_seconds(day, times[it]) if it in times else None for it in ("start", "end"))
    reports = day.earlier_reports if entry.words else day.reports
    reports[key] = StepReport(cast(Status, status), entry["machine"], start, end, remaining)
    said = [f"{'from' if name == 'start' else 'to'} {day.time(it)}" for name, it in times.items()]
    said += [f"on {entry['machine']}"] * bool(entry["machine"]) + [f"with {text} left"] * bool(text)
    written = {name: clock.format_time(tick) for name, tick in times.items()}
    return entry.meaning(" ".join([words, *said]), **written)


def join_reports(day: Day, *, are_news: bool) -> None:
    """Adds earlier entries and the files' reports to those of the form. The latest word counts.

    What was news to the plan in force has aged. Taken as it stands, work that was running or open
    then would be so for ever.
    """
    filed = dict(day.loaded.progress)
    if not (are_news and filed):
        day.loaded = replace(day.loaded, progress_lists="exceptions")
    old = (
        day.earlier_reports
        if are_news
        else _taken_out_as_running(day) | filed | day.earlier_reports
    )
    aged = {key: it for key, report in old.items() if (it := _aged(day, key, report))}
    # An export lags behind the shop, so it does not undo what the planner has seen finished.
    done = {key for key, it in day.earlier_reports.items() if it.status == "done"}
    fresh = {key: it for key, it in filed.items() if key not in done or it.status == "done"}
    day.reports = aged | (fresh if are_news else {}) | day.reports


def _aged(day: Day, key: OperationKey, old: StepReport) -> StepReport | None:
    if old.status == "done":
        return old
    row = day.rows.get(key)
    if old.status == "open" or row is None or row.start > day.now or _is_stopped(day, row):
        return None
    end = _seconds(day, row.end) if row.end <= day.now else None
    return StepReport(
        "running" if end is None else "done", row.machine_id, _seconds(day, row.start), end
    )


def _taken_out_as_running(day: Day) -> dict[OperationKey, StepReport]:
    """A problem states such work as an `actual`, which has to age like any other report."""
    found = {}
    for order in day.problem.products:
        for operation in order.operations:
            if operation.HasField("actual") and not operation.actual.HasField("end"):
                row = day.rows.get((order.id, operation.id))
                if row and operation.actual.HasField("remaining"):
                    _keep_end(row, operation)
                operation.ClearField("actual")
                found[order.id, operation.id] = StepReport("running")
    return found


def _keep_end(row: ScheduledOperation, operation: Operation) -> None:
    """A replan takes a row at its word if it says which duration it departs from."""
    others = (it.duration for it in operation.alternatives if it.machine_id == row.machine_id)
    if not row.HasField("planned_duration"):
        row.planned_duration = next(others, operation.duration)


def _is_stopped(day: Day, row: ScheduledOperation) -> bool:
    """Then the replan itself works out when it ends."""
    stops = (it for own in day.workers(row.machine_id, *row.resource_ids) for it in own.downtime)
    return any(it.start < row.end and max(row.start, day.since) < it.end for it in stops)


def _seconds(day: Day, tick: int) -> Fraction:
    return max(tick, 0) * (day.clock.tick or Fraction(1))
