"""Adds people and tools to a problem. People who take over from one another share a post.

Work keeps its resources while it pauses. So for the late shift to finish what the early shift
began, the two people have to be one resource, with the hours of both.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from hgsa.v1 import problem_pb2 as pb
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.tables.shop.breaks import overlap
from hgsa_client.tables.shop.resources import StatedResource, StatedResources, with_holders
from hgsa_shop.model.time.intervals import outside

if TYPE_CHECKING:
    from hgsa_shop.model.time.working_time import WorkingTime


def find_posts(resources: StatedResources, calendars: Mapping[str, pb.Calendar]) -> None:
    """Only people whom no step tells apart share one. `calendars` has each person's."""
    lists: dict[str, list[int]] = defaultdict(list)
    for number, choice in enumerate(resources.choices):
        for name in choice:
            lists[name].append(number)
    named = {it.post for it in resources.by_id.values()}
    alike: dict[object, list[list[StatedResource]]] = defaultdict(list)
    for person in resources.by_id.values():
        calendar = calendars.get(person.id)
        if calendar is None or person.is_tool or person.post or person.id in named:
            continue
        key = tuple(lists[person.id]), person.capacity, frozenset(calendar.closed_dates)
        posts = alike[key] if lists[person.id] else []
        free = (it for it in posts if not any(overlap(calendar, calendars[each.id]) for each in it))
        if post := next(free, None):
            post.append(person)
        else:
            posts.append([person])
    for post in (post for posts in alike.values() for post in posts if len(post) > 1):
        for person in post:
            person.post = " / ".join(it.id for it in post)


def add_resources(
    problem: pb.Problem, resources: StatedResources, calendars: Mapping[str, str]
) -> None:
    """Once the problem has its calendars. `calendars` names each person's."""
    added = {it.id: it for it in problem.resources}
    known = {it.id: it for it in problem.calendars}
    for each in resources.by_id.values():
        name = each.post or each.id
        own = resources.by_id.get(name, each)  # a post may have a row of its own
        if name not in added:
            added[name] = problem.resources.add(id=name, is_tool=own.is_tool, capacity=own.capacity)
            added[name].calendar_id = calendars.get(name, "")
        if each.post:
            added[name].holders.add(id=each.id, calendar_id=calendars.get(each.id, ""))
    for post in (it for it in added.values() if it.holders and it.id not in resources.by_id):
        names = list(dict.fromkeys(it.calendar_id for it in post.holders))
        if all(names) and not post.calendar_id:
            post.calendar_id = " + ".join(names)
            if post.calendar_id not in known:
                parts = [known[it] for it in names]
                known[post.calendar_id] = _joined(problem, post.calendar_id, parts)


def _joined(problem: pb.Problem, name: str, parts: Iterable[pb.Calendar]) -> pb.Calendar:
    calendar, closed = problem.calendars.add(id=name), set[str]()
    for part in parts:
        calendar.shifts.extend(part.shifts)
        closed.update(part.closed_dates)
    calendar.closed_dates.extend(sorted(closed))
    return calendar


def add_absences(
    problem: pb.Problem, absences: Mapping[str, list[tuple[int, int]]], *, are_labels: bool
) -> None:
    """A post stops only in the hours of whoever is away. With `are_labels`, it says so itself."""
    for resource in problem.resources:
        for each in with_holders([resource]):
            for start, end in absences.get(each.id, ()):
                each.downtime.add(start=start, end=end)
        for holder in () if are_labels else (it for it in resource.holders if it.id in absences):
            hours = _hours(problem, holder.calendar_id)
            for first, last in absences[holder.id]:
                for start, end in outside(hours.off_shift(first, last), first, last):
                    resource.downtime.add(start=start, end=end)


def _hours(problem: pb.Problem, calendar_id: str) -> "WorkingTime":
    """Those of a machine that would follow the calendar."""
    from hgsa_messages.problems import read_problem
    from hgsa_shop.plans.shop import NumberedShop  # loads NumPy

    alone = pb.Problem(time_zone=problem.time_zone)
    alone.calendars.extend(it for it in problem.calendars if it.id == calendar_id)
    alone.machines.add(id="any", calendar_id=calendar_id)
    alone.products.add(id="any").operations.add(id="any", machine_id="any", duration=0)
    if calendar_id:
        alone.time_unit.CopyFrom(problem.time_unit)
        alone.time_origin.CopyFrom(problem.time_origin)
    with as_input_errors():
        return NumberedShop(read_problem(alone)).working[0]
