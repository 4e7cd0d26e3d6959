"""Chooses the unit in which a table's times can be written exactly."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import gcd
from typing import Self

from hgsa_client.ticks import Clock
from hgsa_client.ticks.numbers import format_number
from hgsa_client.ticks.units import SECONDS, TICKS

_READABLE_PLACES = 4


@dataclass(frozen=True)
class TimeColumns:
    unit: str
    units_per_tick: Fraction

    @classmethod
    def fitting(cls, ticks: Iterable[int], clock: Clock) -> Self:
        """The user's unit, or a smaller one where a time such as 20 min has no end in hours."""
        if clock.tick is None or clock.unit == TICKS:
            return cls(TICKS, Fraction(1))
        step = gcd(*set(ticks)) * clock.tick
        for unit in ("d", "h", "min"):
            fits = format_number(step / SECONDS[unit], _READABLE_PLACES) is not None
            if fits and SECONDS[unit] <= SECONDS[clock.unit]:
                return cls(unit, clock.tick / SECONDS[unit])
        return cls("s", clock.tick)

    def header(self, name: str) -> str:
        return f"{name} ({self.unit})"

    def value(self, ticks: int) -> Decimal:
        if self.units_per_tick == 1:
            return Decimal(ticks)
        return Decimal(format_number(ticks * self.units_per_tick) or 0)


def tick_text(tick: Fraction) -> str:
    return f"{format_number(tick)} s"
