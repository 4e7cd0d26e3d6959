"""What the forms of one card offer: its machines, people, items, orders and stops."""

from collections import defaultdict
from datetime import UTC, datetime

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.dashboard.entries.applying import can_be_taken_back
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.dashboard.entries.day import Day
from hgsa_client.dashboard.entries.hours import stop_words, stops_to_come
from hgsa_client.dashboard.entries.kinds import STATUSES
from hgsa_client.dashboard.sentences import capitalised
from hgsa_client.formats import LoadedProblem
from hgsa_client.tables.shop.machines import NO_MACHINE

Groups = list[tuple[str, list[tuple[str, str]]]]  # a heading, and each choice's value and text


def choices(basis: Basis, shown: LoadedProblem, plan: Result) -> dict[str, object]:
    """`shown` is the problem that the card draws."""
    day, problem = Day(shown, plan), shown.problem
    machines = _named("Machines", [it.id for it in problem.machines if it.id != NO_MACHINE])
    people = [each for it in problem.resources if not it.is_tool for each in it.holders or [it]]
    workers = [
        machines,
        _named("People", [it.id for it in people]),
        _named("Tools", [it.id for it in problem.resources if it.is_tool]),
    ]
    orders = [(it.id, f"{it.id} ({it.item})" if it.item else it.id) for it in problem.products]
    stops = [(number, stop_words(day, it)) for number, it in stops_to_come(day).items()]
    lists: dict[str, Groups] = {
        "machines": [("", machines[1])],
        "workers": workers,
        "crews": _crews(problem, workers),
        "orders": [("", orders)],
        "statuses": [("", list(STATUSES.items()))],
        "stops": [("", stops)],
        "makes": _makes(basis, orders),
    }
    steps = defaultdict(list)
    for (order, step), row in sorted(day.rows.items(), key=lambda it: it[1].start):
        steps[order].append((step, f"{step} ({row.machine_id}, {day.time(row.start)})"))
    weights = (it.weight if it.HasField("weight") else 1 for it in problem.products)
    return {
        "lists": {name: [it for it in groups if it[1]] for name, groups in lists.items()},
        "steps": list(steps.items()),
        "isDated": day.clock.moment(0) is not None,
        "now": _likely_now(day),
        "weight": str(max(weights, default=1)),
        "earlier": [
            (number, capitalised(it.words))
            for number, it in enumerate(basis.entries)
            if can_be_taken_back(it, day)
        ],
    }


def _named(heading: str, ids: list[str]) -> tuple[str, list[tuple[str, str]]]:
    return heading, [(it, it) for it in ids]


def _crews(problem: Problem, workers: Groups) -> Groups:
    """Only those who follow a calendar have hours to add to."""
    holders = (it for post in problem.resources for it in post.holders)
    followed = {it.id: it.calendar_id for it in problem.machines}
    followed |= {it.id: it.calendar_id for it in holders}
    followed |= {it.id: it.calendar_id for it in problem.resources if not it.holders}
    calendars = [it.id for it in problem.calendars if it.id in followed.values()]
    own = [(heading, [it for it in each if followed[it[0]]]) for heading, each in workers]
    return [*own, _named("All who follow the calendar", calendars)]


def _makes(basis: Basis, orders: list[tuple[str, str]]) -> Groups:
    file, items = basis.workbook.file, basis.workbook.loaded.items
    return [
        ("Items", [(f"item:{it}", it) for it in items]),
        ("The same again as", [] if items else [(f"like:{name}", text) for name, text in orders]),
        ("Something else", [("rows:", "Steps that I paste")] if file else []),
    ]


def _likely_now(day: Day) -> str:
    """The time on the wall if the plan is under way, and otherwise the earliest that it can be."""
    earliest = max(day.since, day.problem.earliest_start)
    first = day.clock.moment(earliest)
    if first is None:
        return day.clock.format_time(earliest)
    last = day.clock.moment(max((row.end for row in day.rows.values()), default=0))
    present = datetime.now(UTC).astimezone(day.clock.wall_zone)
    moment = present if last and first < present < last else first
    return moment.replace(tzinfo=None).isoformat("T", "seconds" if first.second else "minutes")
