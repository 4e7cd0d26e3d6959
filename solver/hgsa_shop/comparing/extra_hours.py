"""The working time that only a changed problem has, and what its plan does then."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from hgsa_shop.model.pacing import Checkpoint, paced
from hgsa_shop.model.problem import Problem
from hgsa_shop.model.schedule import Schedule
from hgsa_shop.model.time.intervals import Span, common, merged, outside, total
from hgsa_shop.model.time.working_time import WorkingTime
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import NumberedShop


class ExtraHours(NamedTuple):
    id: str
    ticks: int
    worked: int
    is_unattended: bool


class ExtraWork(NamedTuple):
    product_id: str
    operation_id: str
    machine_id: str
    resource_ids: tuple[str, ...]
    start: int
    end: int
    ticks: int


def in_extra_hours(
    problem: Problem, changed: Problem, rows: Schedule, until: int, checkpoint: Checkpoint
) -> tuple[list[ExtraHours], list[ExtraWork]]:
    """`rows` are a plan of `changed`. All the hours of a new machine or person are extra."""
    if _what_sets_hours(problem) == _what_sets_hours(changed):
        return [], []
    shop = NumberedShop(changed, checkpoint)
    extra = _added(_hours(NumberedShop(problem, checkpoint)), shop, (changed.earliest_start, until))
    if not extra:
        return [], []
    plan, work = Plan(shop, rows, {}), []
    busy: dict[str, list[Span]] = defaultdict(list)
    for number, row in enumerate(paced(plan.rows, checkpoint)):
        spans = plan.work(number)
        held = [(row.machine_id, spans)]
        for booking in plan.bookings[number]:
            while_held = common(spans, [(booking.start, booking.end)])
            held.append((shop.resources.ids[booking.resource], while_held))
        found = [(who, common(spans, extra[who])) for who, spans in held if who in extra]
        for who, spans in found:
            busy[who] += spans
        if row.machine_id in extra:
            busy[row.machine_id] += common(plan.changeover(number), extra[row.machine_id])
        if spans := merged(span for _, spans in found for span in spans):
            times = spans[0][0], spans[-1][1], total(spans)
            work.append(ExtraWork(*row[:3], row.resource_ids, *times))
    unattended = _unattended(shop, {who: it for who, it in extra.items() if not busy[who]})
    hours = [
        ExtraHours(who, total(it), total(merged(busy[who])), who in unattended)
        for who, it in extra.items()
    ]
    return hours, sorted(work, key=lambda it: it.start)


def _unattended(shop: NumberedShop, idle: dict[str, list[Span]]) -> set[str]:
    """The machines whose work all needs someone who is away in those hours."""

    @cache
    def is_met(resources: tuple[int, ...], name: str) -> bool:
        hours = {shop.resources.hours[it] for it in resources}
        return any(it.worked(*span) for it in hours for span in idle[name])

    wanted, able = set(), set()
    for operation in paced(range(len(shop.operations)), shop.checkpoint):
        for machine, _ in shop.modes(operation):
            if (name := shop.machines[machine]) in idle:
                wanted.add(name)
                if all(
                    is_met(it.resources, name) for it in shop.resources.needs(operation, machine)
                ):
                    able.add(name)
    return wanted - able


def _what_sets_hours(problem: Problem) -> list[object]:
    each = [*map(list, (problem.machines, problem.resources, problem.calendars))]
    return [problem.time_zone, *each]


def _hours(shop: NumberedShop) -> dict[str, WorkingTime]:
    ids, hours = [*shop.machines, *shop.resources.ids], [*shop.working, *shop.resources.hours]
    return dict(zip(ids, hours, strict=True))


def _added(old: dict[str, WorkingTime], shop: NumberedShop, period: Span) -> dict[str, list[Span]]:
    added = {}
    for who, hours in _hours(shop).items():
        shop.checkpoint()
        was_closed = old[who].stops(*period) if who in old else [period]
        if spans := common(outside(hours.stops(*period), *period), was_closed):
            added[who] = spans
    return added
