"""When machines stand still, and how work fits around that.

`stops.py` answers for a calendar that lists all of its stops, and `templates.py` for the others.
"""

from hgsa_solver.kernels.jit import NONE, Records, inline
from hgsa_solver.timing import stops as listed
from hgsa_solver.timing import templates


@inline
def stop_after(stops: Records, calendar: int, moment: int) -> tuple[int, int]:
    """The first stop that ends after `moment`: its index, and what to add to its times."""
    if stops[calendar].template == NONE:
        return listed.next_stop(stops, calendar, moment), 0
    return templates.stop_after(stops, calendar, moment)


@inline
def following_stop(stops: Records, calendar: int, index: int, later: int) -> tuple[int, int]:
    """The one after a stop that this or `stop_after` gave."""
    if stops[calendar].template == NONE:
        return index + 1, 0
    return templates.stop_after(stops, calendar, stops[index].end + later)


@inline
def next_fit(stops: Records, calendar: int, start: int, length: int) -> int:
    """The earliest start, from `start` on, of `length` working ticks with no stop among them."""
    if stops[calendar].template == NONE:
        return listed.next_fit(stops, calendar, start, length)
    return templates.next_fit(stops, calendar, start, length)


@inline
def previous_fit(stops: Records, calendar: int, start: int, length: int) -> int:
    """The latest such start, up to `start`."""
    if stops[calendar].template == NONE:
        return listed.previous_fit(stops, calendar, start, length)
    return templates.previous_fit(stops, calendar, start, length)


@inline
def working_time(stops: Records, calendar: int, moment: int) -> int:
    """A clock that stands still during stops, and agrees with the real one before the first."""
    if stops[calendar].template == NONE:
        return listed.working_time(stops, calendar, moment)
    return templates.working_time(stops, calendar, moment)


@inline
def after_work(stops: Records, calendar: int, start: int, work: int) -> int:
    """The first moment by which `work` working ticks have passed since `start`."""
    if stops[calendar].template == NONE:
        return listed.after_work(stops, calendar, start, work)
    return templates.after_work(stops, calendar, start, work)


@inline
def before_work(stops: Records, calendar: int, end: int, work: int) -> int:
    """The last moment from which `work` working ticks pass by `end`."""
    if stops[calendar].template == NONE:
        return listed.before_work(stops, calendar, end, work)
    return templates.before_work(stops, calendar, end, work)


@inline
def work_between(stops: Records, calendar: int, start: int, end: int) -> int:
    """The calendar may be NONE."""
    if calendar == NONE:
        return end - start
    return working_time(stops, calendar, end) - working_time(stops, calendar, start)


@inline
def worked_until(stops: Records, calendar: int, start: int, work: int) -> int:
    """`after_work`, for a calendar that may be NONE."""
    return start + work if calendar == NONE else after_work(stops, calendar, start, work)
