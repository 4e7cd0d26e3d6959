"""Gives a problem more working time, or less."""

from collections.abc import Collection, Iterable, Iterator
from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from hgsa.v1.problem_pb2 import Calendar, Holder, Machine, Problem, Resource, Shift
from hgsa_client.errors import InputError
from hgsa_client.tables.fields.ids import suggestion
from hgsa_client.tables.shop.posts import add_absences
from hgsa_client.tables.shop.resources import with_holders
from hgsa_client.ticks import Clock

Worker = Machine | Resource | Holder
_MOST_DAYS = 366


def with_stop(problem: Problem, who: str, start: int, end: int) -> Problem:
    """A machine, person or tool does nothing from tick `start` to `end`."""
    copy = deepcopy(problem)
    _check_known([who], {it.id for it in _workers(copy)})
    try:
        for machine in (it for it in copy.machines if it.id == who):
            machine.downtime.add(start=start, end=end)
        add_absences(copy, {who: [(start, end)]}, are_labels=False)
    except ValueError:
        raise InputError("that stop is past the horizon") from None
    return copy


def with_overtime(problem: Problem, start: int, end: int, who: Collection[str] = ()) -> Problem:
    """An extra shift for these machines, people or calendars, or by default for all."""
    if not problem.calendars:
        raise InputError("the problem has no shifts, so everything works round the clock already")
    copy, shifts = deepcopy(problem), list(_shifts(problem, start, end))
    calendars = {it.id: it for it in copy.calendars}
    workers, names = _workers(copy), {who} if isinstance(who, str) else set(who)
    _check_known(names, {*calendars, *(it.id for it in workers)})
    whole = names - {it.id for it in workers} if names else set(calendars)
    for worker in workers:
        if worker.id in names and not worker.calendar_id:
            raise InputError(f"{worker.id!r} has no shifts, and works round the clock already")
    names |= {it.id for it in workers if it.calendar_id in whole}
    names |= {post.id for post in copy.resources if any(it.id in names for it in post.holders)}
    for name, calendar in calendars.items():
        followers = [it for it in workers if it.calendar_id == name]
        if chosen := [it for it in followers if it.id in names]:
            extended = calendar if len(chosen) == len(followers) else _split(copy, calendar, chosen)
            extended.shifts.extend(shifts)
    return copy


def _workers(problem: Problem) -> list[Worker]:
    return [*problem.machines, *with_holders(problem.resources)]


def _split(problem: Problem, calendar: Calendar, followers: list[Worker]) -> Calendar:
    """They follow a copy from now on."""
    taken, own = {it.id for it in problem.calendars}, problem.calendars.add()
    own.CopyFrom(calendar)
    while own.id in taken:
        own.id += "+"
    for follower in followers:
        follower.calendar_id = own.id
    return own


def _shifts(problem: Problem, start: int, end: int) -> Iterator[Shift]:
    """One for each day, in the zone of the calendars."""
    clock = Clock.of(problem)
    first, last = map(replace(clock, zone=clock.zone or UTC).moment, (start, end))
    if not (first and last and start < end and last - first <= timedelta(_MOST_DAYS)):
        raise InputError(f"overtime must end after it starts, and within {_MOST_DAYS} days")
    moment = (first + timedelta(seconds=59)).replace(second=0, microsecond=0, tzinfo=None)
    last = last.replace(second=0, microsecond=0, tzinfo=None)
    while moment < last:
        until = min(last, datetime.combine(moment.date() + timedelta(1), datetime.min.time()))
        yield Shift(date=moment.date().isoformat(), start=f"{moment:%H:%M}", end=f"{until:%H:%M}")
        moment = until


def _check_known(names: Iterable[str], known: set[str]) -> None:
    for name in sorted(set(names) - known):
        raise InputError(f"no machine, person or tool is called {name!r}{suggestion(name, known)}")
