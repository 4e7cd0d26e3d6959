"""The days and the shifts for which lists of work are handed out."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np

from hgsa_client.ticks import Clock
from hgsa_shop.model.time.hours import Hours
from hgsa_shop.model.time.intervals import Span
from hgsa_shop.model.time.stretches import NEVER, Stretches
from hgsa_shop.plans.plan import Plan

_LONGEST_BREAK = 3600  # seconds: shifts of one calendar with only this between them are one
_DAY = 86400


class Period(NamedTuple):
    start: int
    end: int
    day: str  # on which it begins, such as "2027-03-22"
    shift: str = ""  # such as "06:00-14:00"; empty for a whole day


def periods(plan: Plan, clock: Clock, now: int, most_days: int) -> list[Period]:
    """Those that have work, from now on. A plan with no dates has none."""
    milestones = ((row.start, row.start + 1) for row in plan.rows if row.start == row.end)
    work = Stretches.of(chain(milestones, *plan.busy))
    days: list[Period] = []
    tick = work.first_room(now, 1, NEVER)
    while len(days) < most_days and tick < NEVER and (day := _day_of(tick, clock)):
        days.append(day)
        tick = work.first_room(max(day.end, tick + 1), 1, NEVER)
    if not days:
        return []
    shifts = (
        it
        for it in _shifts(plan, clock, max(now, days[0].start), days[-1].end)
        if work.worked(it.start, it.end)
    )
    return sorted([*days, *shifts], key=lambda it: (it.day, it.shift))


def _day_of(tick: int, clock: Clock) -> Period | None:
    wall = clock.moment(tick)
    if not (wall and clock.tick and clock.origin and 1 < wall.year < 9999):
        return None
    midnights = (datetime.combine(wall + timedelta(n), time(), clock.wall_zone) for n in (0, 1))
    start, end = ((it.timestamp() - clock.origin.timestamp()) / clock.tick for it in midnights)
    return Period(math.ceil(start), math.ceil(end), str(wall.date()))


def _shifts(plan: Plan, clock: Clock, first: int, last: int) -> Iterator[Period]:
    """Of everyone who keeps hours. One that is made up of shorter ones is left out."""
    problem, seconds = plan.shop.problem, float(clock.tick or 1)
    holders = (holder for resource in problem.resources for holder in resource.holders)
    followed = {it.calendar_id for it in holders} | {it.calendar_id for it in problem.machines}
    followed |= {it.calendar_id for it in problem.resources}
    day, found = math.ceil(_DAY / seconds), set[Span]()
    for calendar, hours in zip(problem.calendars, plan.shop.instance.calendars, strict=False):
        joined: list[Span] = []
        for start, end in _each_shift(hours, first - day, last + day) * (calendar.id in followed):
            if joined and 0 < (start - joined[-1][1]) * seconds <= _LONGEST_BREAK:
                start = joined.pop()[0]
            joined.append((start, end))
        found.update(it for it in joined if it[1] - it[0] < day and first < it[1] and it[0] < last)
    first_end = dict(sorted(found, reverse=True))
    last_start = {end: start for start, end in sorted(found)}
    for start, end in found:
        begins, ends = clock.moment(start), clock.moment(end)
        if begins and ends and (first_end[start] == end or last_start[end] == start):
            yield Period(start, end, str(begins.date()), f"{begins:%H:%M}-{ends:%H:%M}")


def _each_shift(hours: Hours, first: int, last: int) -> list[Span]:
    """Working time would join those that touch, so each time of day is asked about alone."""
    spans = []
    for times in np.unique(np.concatenate((hours.weekly, hours.dated))[:, 1:], axis=0):
        weekly, dated = (it[(it[:, 1:] == times).all(1)] for it in (hours.weekly, hours.dated))
        spans += replace(hours, weekly=weekly, dated=dated).stretches(first, last).tolist()
    return sorted((start, end) for start, end in spans)
