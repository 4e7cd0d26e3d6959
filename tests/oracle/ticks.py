"""What a problem's rules mean, tick by tick, with no thought for speed."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from itertools import combinations, pairwise
from math import inf

from hgsa_shop.model.time.zones import load_zone
from hgsa_solver import Calendar, Machine, Need, Objective, Operation, Problem, Product

QUARTER = timedelta(minutes=15)  # every tick, shift and zone here is a multiple of it


def waits(product: Product) -> list[tuple[str, str, int, float]]:
    """Predecessors, 0-wait links and lags alike: earlier, later, least wait, longest wait."""
    return [
        *((earlier, o.id, 0, inf) for o in product.operations for earlier in o.predecessor_ids),
        *((*link, 0, 0) for group in product.zero_wait_groups for link in pairwise(group)),
        *(
            (lag.from_id, lag.to_id, lag.min_wait, inf if lag.max_wait is None else lag.max_wait)
            for lag in product.lags
        ),
    ]


def on_shift(problem: Problem, calendar: Calendar, horizon: int) -> list[bool]:
    origin, per_tick = problem.time_origin, problem.time_unit // QUARTER
    covered = bytearray(horizon * per_tick)
    for day in _days(origin.date(), (horizon * problem.time_unit).days):
        for shift in calendar.shifts:
            weekly = day.isoweekday() in shift.weekdays and str(day) not in calendar.closed_dates
            if weekly or (shift.date and shift.date == str(day)):
                start, end = _quarters(origin, problem.time_zone, day, shift.start, shift.end)
                start, end = max(start, 0), min(end, len(covered))
                if start < end:
                    covered[start:end] = b"\1" * (end - start)
    return [0 not in covered[tick * per_tick : (tick + 1) * per_tick] for tick in range(horizon)]


@cache
def _days(first: date, count: int) -> list[date]:
    return [first + timedelta(offset) for offset in range(-3, count + 3)]


@cache
def _quarters(origin: datetime, zone: str, day: date, start: str, end: str) -> list[int]:
    edges = (day, start), (day + timedelta(end <= start), end)
    local = [datetime.combine(d, time.fromisoformat(t), load_zone(zone or "UTC")) for d, t in edges]
    return [(moment.astimezone(UTC) - origin) // QUARTER for moment in local]


def working_ticks(problem: Problem, horizon: int) -> dict[str, list[bool]]:
    shifts = {c.id: on_shift(problem, c, horizon) for c in problem.calendars}
    holders = [*problem.machines, *problem.resources]
    works = {m.id: list(shifts.get(m.calendar_id, [True] * horizon)) for m in holders}
    for machine in holders:
        for stop in machine.downtime:
            for tick in range(stop.start, min(stop.end, horizon)):
                works[machine.id][tick] = False
    return works


def needs(operation: Operation, machine: str) -> Sequence[Need]:
    there = [other.needs for other in operation.alternatives if other.machine_id == machine]
    return there[0] if there and there[0] else operation.needs


def links(problem: Problem) -> list[tuple[tuple[str, str], tuple[str, str], int]]:
    """For each pair of operations that a link is about: earlier, later, least wait."""
    keys = [(p.id, o.id) for p in problem.products for o in p.operations]
    return [
        (one, other, link.min_wait)
        for link in problem.links
        for one in keys
        if one[0] == link.from_product_id and link.from_operation_id in ("", one[1])
        for other in keys
        if other[0] == link.to_product_id and link.to_operation_id in ("", other[1])
    ]


def together(works: dict[str, list[bool]], operation: Operation, machine: str, held) -> list[bool]:
    """When its machine works, and all that it holds beyond the setup."""
    pairs = zip(needs(operation, machine), held, strict=True)
    others = [works[name] for need, name in pairs if not need.setup_only]
    return list(map(all, zip(works[machine], *others, strict=True))) if others else works[machine]


def after_work(works: list[bool], start: int, work: int) -> float:
    """When so many working ticks have gone by."""
    while work:
        if start >= len(works):
            return inf
        work -= works[start]
        start += 1
    return start


def end_if_started(works: list[bool], start: int, duration: int, resumable: bool) -> float | None:
    """None if it cannot start then."""
    if not duration:
        return start
    if not resumable:
        return start + duration if all(works[start : start + duration]) else None
    end = after_work(works, start, duration) if works[start] else inf
    return end if end < inf else None


def fact(problem: Problem, operation: Operation, works: dict[str, list[bool]]) -> tuple:
    """The machine, start and end of work that has started."""
    actual, now = operation.actual, problem.earliest_start
    machine = actual.machine_id or operation.machine_id
    if actual.end is not None:
        return machine, actual.start, actual.end
    durations = {mode.machine_id: mode.duration for mode in (operation, *operation.alternatives)}
    working = together(works, operation, machine, actual.resource_ids)
    done = sum(working[actual.start : now]) if operation.resumable else now - actual.start
    left = max(durations.get(machine, operation.duration) - done, 0)
    left = left if actual.remaining is None else actual.remaining
    end = after_work(working, now, left) if operation.resumable else inf
    return machine, actual.start, now + left if end == inf else end


def batches_done(worked: list[int], end: int, run: int, count: int) -> list[int]:
    """`worked` lists the ticks in which the operation works. A fact may have too few, or none."""
    done = []
    for batch in range(1, count + 1):
        left = (count - batch) * run // count
        done.append(worked[max(len(worked) - left - 1, 0)] + 1 if left and worked else end)
    return done


def batches_needed(worked: list[int], start: int, setup: int, count: int) -> list[int]:
    run = len(worked) - setup
    later = [worked[setup + batch * run // count] if worked else start for batch in range(1, count)]
    return [start, *later]


def changeover(machine: Machine, before: str | None, after: str) -> int:
    """`before` is None for a machine that is not set for anything."""
    if before is None or before == after == "":
        return 0
    matching = [
        (rule.to_family == "", rule.from_family == "", rule.duration)
        for rule in machine.changeovers
        if rule.from_family in (before, "") and rule.to_family in (after, "")
        if before != after or rule.from_family == rule.to_family == before
    ]
    return min(matching)[2] if matching else 0


def value(problem: Problem, schedule) -> int:
    ends = {p.id: max(r.end for r in schedule if r.product_id == p.id) for p in problem.products}
    due = [product for product in problem.products if product.due_time is not None]
    if problem.objective is Objective.FLOW_TIME:
        return sum(p.weight * max(ends[p.id] - p.release_time, 0) for p in problem.products)
    if problem.objective is Objective.MAKESPAN or not due:
        return max(ends.values())
    return sum(p.weight * max(ends[p.id] - p.due_time, 0) for p in due)


def _then_and_now(problem: Problem, old, new) -> list[tuple]:
    free = {
        (p.id, o.id)
        for p in problem.products
        for o in p.operations
        if o.actual is None and o.fixed_start is None
    }
    return [(was, row) for was in old for row in new if was[:2] == row[:2] and row[:2] in free]


def _swapped(pairs: list[tuple]) -> list[tuple]:
    """Each row of the old plan that a later one on its machine now overtakes."""
    kept = [(was, row) for was, row in pairs if was[2] == row[2] and row.start < row.end]
    return [
        was
        for was, row in kept
        if any(w[2] == was[2] and was.start < w.start and r.start < row.start for w, r in kept)
    ]


def count_changes(problem: Problem, old, new) -> int:
    pairs = _then_and_now(problem, old, new)
    stayed = [(was, row) for was, row in pairs if was.machine_id == row.machine_id]
    sizes = range(len(stayed), -1, -1)
    return len(pairs) - next(
        size for size in sizes if any(not _swapped(some) for some in combinations(stayed, size))
    )


def keeps_frozen_work(problem: Problem, old, new, frozen_until: int) -> bool:
    pairs = _then_and_now(problem, old, new)
    moved = [was for was, row in pairs if was.machine_id != row.machine_id]
    return all(was.start >= frozen_until for was in moved + _swapped(pairs))
