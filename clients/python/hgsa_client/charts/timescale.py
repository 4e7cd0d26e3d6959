"""Ticks as a time axis, in the user's unit or in clock time."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from hgsa_client.ticks import Clock

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_CLOCK_STEPS = (
    *(1, 5, 15, 30),
    *(minutes * _MINUTE for minutes in (1, 2, 5, 10, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12)),
    *(days * _DAY for days in (1, 2, 7, 14, 28)),
)
_EPOCH = datetime(1970, 1, 1)
_FIRST_MONDAY = 4 * _DAY
_ZONE_SAMPLES = 200


@dataclass(frozen=True)
class Mark:
    tick: float
    label: str
    date: str = ""  # under the first mark of each day


@dataclass(frozen=True)
class Timescale:
    """What is needed to label any tick of one plan, here or in the browser."""

    unit: str
    units_per_tick: float
    seconds_per_tick: float
    # With clock time: from each tick on, what the wall clock is taken to have read at tick 0, in
    # seconds since 1970. There is one entry more for each change to or from summer time.
    wall_origins: list[tuple[int, float]]
    clock_steps: tuple[int, ...] = _CLOCK_STEPS

    @classmethod
    def of(cls, clock: Clock, first: int, last: int) -> "Timescale":
        dated = clock.tick is not None and clock.moment(last) is not None
        return cls(
            clock.unit,
            float(clock.units_per_tick),
            float(clock.tick or 0),
            _wall_origins(clock, first, last) if dated else [],
        )

    def marks(self, first: int, last: int, most: int) -> list[Mark]:
        """At most about `most` marks at round times between two ticks."""
        if not self.wall_origins:
            scale = self.units_per_tick
            values = round_values(first * scale, last * scale, most, finest=scale)
            return [Mark(value / scale, format_number(value)) for value in values]
        least = max((last - first) / most, 1) * self.seconds_per_tick
        step = next((each for each in _CLOCK_STEPS if each >= least), 0)
        step = step or math.ceil(least / _CLOCK_STEPS[-1]) * _CLOCK_STEPS[-1]
        marks, day = [], ""
        for (since, origin), (until, _) in pairwise([*self.wall_origins, (last + 1, 0)]):
            begins = origin + since * self.seconds_per_tick
            wall = math.ceil((begins - _FIRST_MONDAY) / step) * step + _FIRST_MONDAY
            while (tick := (wall - origin) / self.seconds_per_tick) < until and tick <= last:
                moment = _EPOCH + timedelta(seconds=wall)
                date = moment.date().isoformat()
                if step >= _DAY:
                    marks.append(Mark(tick, date))
                else:
                    time = moment.strftime("%H:%M" if step >= _MINUTE else "%H:%M:%S")
                    marks.append(Mark(tick, time, date if date != day else ""))
                day, wall = date, wall + step
        return marks


def round_values(low: float, high: float, most: int, finest: float = 0) -> list[float]:
    """The multiples of a step of 1, 2 or 5 times a power of ten that lie in a range."""
    least = max((high - low) / most, finest) or 1
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def format_number(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def _wall_origins(clock: Clock, first: int, last: int) -> list[tuple[int, float]]:
    def offset(tick: int) -> float:
        moment = clock.moment(tick)
        return ((moment and moment.utcoffset()) or timedelta()).total_seconds()

    origin = clock.origin.timestamp() if clock.origin else 0
    origins = [(first, origin + offset(first))]
    samples = [*range(first, last, (last - first) // _ZONE_SAMPLES + 1), last]
    for low, high in pairwise(samples):
        if (after := offset(high)) != offset(low):
            change = low + bisect_left(range(low, high), True, key=lambda t: offset(t) == after)
            origins.append((change, origin + after))
    return origins
