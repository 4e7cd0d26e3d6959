"""The start, end and duration columns of a result's sheets. A duration is working time."""

from collections.abc import Sequence
from math import gcd

from hgsa_client.tables.results.tasks import Task
from hgsa_client.tables.writing.pages import Value
from hgsa_client.tables.writing.time_columns import TimeColumns
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import format_moment


class TimeCells:
    """Clock times if the plan has a start, and else a unit in which all of `rows` are exact."""

    def __init__(self, rows: Sequence[Task], clock: Clock) -> None:
        self.clock = clock
        latest = max((row.end for row in rows), default=0)
        step = gcd(*(time for row in rows for time in (row.start, row.end)))
        # A date holds microseconds, and ends with the year 9999.
        self.dated = (
            bool(clock.moment(latest)) and (step * (clock.tick or 0) * 10**6).denominator == 1
        )
        ticks = [length for row in rows for length in (row.elapsed, row.work, row.planned or 0)]
        ticks += [] if self.dated else [row.start for row in rows]
        self.times = TimeColumns.fitting(ticks, clock)
        moments = ["start", "end"] if self.dated else map(self.times.header, ("start", "end"))
        self.header = [*moments, self.times.header("duration")]

    def values(self, row: Task) -> list[Value]:
        duration = self.times.value(row.work)
        start, end = self.clock.moment(row.start), self.clock.moment(row.end)
        if not (self.dated and start and end):
            return [self.times.value(row.start), self.times.value(row.end), duration]
        if start.utcoffset() != end.utcoffset():  # the clocks change while it runs
            return [start.replace(tzinfo=None), format_moment(end), duration]
        return [start.replace(tzinfo=None), end.replace(tzinfo=None), duration]


def moment_cell(tick: int, clock: Clock) -> Value:
    moment = clock.moment(tick)
    return clock.format_time(tick) if moment is None else moment.replace(tzinfo=None)
