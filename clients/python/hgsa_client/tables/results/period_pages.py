"""The dispatch lists of the coming days and shifts, each on a page of its own."""

from collections.abc import Iterator
from itertools import accumulate

from hgsa_client.figures.periods import Period
from hgsa_client.tables.results.dispatch_pages import Dispatch
from hgsa_client.tables.results.tasks import Task
from hgsa_client.tables.writing.pages import Page, Value

LISTED_DAYS = 7  # later lists would be outdated before they were handed out


def period_pages(dispatch: Dispatch, tasks: list[Task], periods: list[Period]) -> Iterator[Page]:
    """Work is on the list of each period in which it is worked on."""
    days, shifts = ([it for it in periods if bool(it.shift) == kind] for kind in (False, True))
    last = max((period.end for period in periods), default=0)
    tasks = [task for task in tasks if task.start < last]
    if len(days) > 1:
        yield _page("By day", dispatch, tasks, days)
    if len(shifts) > len({shift.day for shift in shifts}):
        yield _page("By shift", dispatch, tasks, shifts)


def _page(name: str, dispatch: Dispatch, tasks: list[Task], periods: list[Period]) -> Page:
    lists = [dispatch.lines([it for it in tasks if it.is_during(each[:2])]) for each in periods]
    page = dispatch.page([line for lines in lists for line in lines])
    header = ["day", "shift"] if periods[0].shift else ["day"]
    leads: Iterator[tuple[Value, ...]] = (
        (period.day, period.shift)[: len(header)]
        for period, lines in zip(periods, lists, strict=True)
        for _ in lines
    )
    rows = [[*lead, *row] for lead, row in zip(leads, page.rows, strict=True)]
    breaks = list(accumulate(map(len, lists)))[:-1]
    return Page(name, [*header, *page.header], rows, breaks=breaks)
