"""Lists a calendar's shifts day by day, in the plainest way."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property

from hgsa_shop.checking.spans import Spans, merged
from hgsa_shop.model.limits import CALENDAR_DAYS, HORIZON_LIMIT
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.problem import Calendar, Problem
from hgsa_shop.model.time.zones import load_zone

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SECOND = 10**9  # nanoseconds, in which all times here are whole
_DAY = 86_400 * _SECOND
_MARGIN = 3  # days: a shift may start on the day before, and a zone is up to a day from UTC
_LEAD = 14  # days at least before each span, which hold all but the longest changeovers


class Shifts(Spans):
    """The working time in and round some spans of ticks, as far as calendars are followed.
    The years between the spans are not listed, and count as none."""

    def __init__(
        self,
        problem: Problem,
        calendar: Calendar,
        spans: list[tuple[int, int]],
        checkpoint: Checkpoint,
    ) -> None:
        super().__init__(_stretches(problem, calendar, spans, checkpoint))
        self._problem, self._calendar, self._checkpoint = problem, calendar, checkpoint

    @cached_property
    def to_the_end(self) -> "Shifts":
        future = [(self._problem.earliest_start, HORIZON_LIMIT)]
        return Shifts(self._problem, self._calendar, future, self._checkpoint)


def _stretches(
    problem: Problem,
    calendar: Calendar,
    spans: list[tuple[int, int]],
    checkpoint: Checkpoint,
) -> Iterator[tuple[int, int]]:
    assert problem.time_unit is not None
    assert problem.time_origin is not None
    unit, origin = _nanoseconds(problem.time_unit), _nanoseconds(problem.time_origin)
    zone = load_zone(problem.time_zone) if problem.time_zone else UTC
    reach, now = -(-CALENDAR_DAYS * _DAY // unit), problem.earliest_start
    lead = -(-_LEAD * _DAY // unit)
    periods = {(first // lead - 1, last // lead + 1) for first, last in spans}
    spans = [(max(a * lead, now - reach), min(b * lead, now + reach)) for a, b in periods]

    def day_of(tick: int, margin: int) -> int:
        ordinal = _EPOCH.toordinal() + (origin + tick * unit) // _DAY + margin
        return min(max(ordinal, 2), date.max.toordinal() - 3)

    def since_origin(day: date, after_midnight: timedelta) -> int:
        return _nanoseconds(datetime.combine(day, time(), zone) + after_midnight) - origin

    hours: dict[int | str, set[tuple[timedelta, timedelta]]] = defaultdict(set)
    for shift in calendar.shifts:
        start, end = _clock_time(shift.start), _clock_time(shift.end)
        for weekday_or_date in shift.weekdays or (shift.date,):
            hours[weekday_or_date].add((start, end if end > start else end + timedelta(days=1)))
    closed = set(calendar.closed_dates)
    for first, last in merged(spans):
        shifts = []
        for ordinal in range(day_of(first, -_MARGIN), day_of(last, _MARGIN) + 1):
            checkpoint()
            day = date.fromordinal(ordinal)
            weekly = () if day.isoformat() in closed else hours.get(day.isoweekday(), ())
            for start, end in (*weekly, *hours.get(day.isoformat(), ())):
                shifts.append((since_origin(day, start), since_origin(day, end)))
        inward = ((-(-start // unit), end // unit) for start, end in merged(shifts))
        yield from ((max(start, first), min(end, last)) for start, end in inward)


def _clock_time(text: str) -> timedelta:
    hours, minutes = text.split(":")
    return timedelta(hours=int(hours), minutes=int(minutes))


def _nanoseconds(time: datetime | timedelta | Fraction) -> int:
    if isinstance(time, Fraction):
        return int(time * _SECOND)
    length = time - _EPOCH if isinstance(time, datetime) else time
    return length // timedelta(microseconds=1) * 1000
