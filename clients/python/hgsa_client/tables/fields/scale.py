"""Chooses the tick in which all of a table's times are whole numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from hgsa_client.errors import InputError
from hgsa_client.ticks import Clock
from hgsa_client.ticks.numbers import format_number
from hgsa_client.ticks.units import SECONDS, TICKS, common_tick

_SECOND = Fraction(1)
LONGEST_CHOSEN_TICK = Fraction(60)


@dataclass(frozen=True)
class Scale:
    tick: Fraction | None  # seconds; None for bare ticks
    notes: tuple[str, ...] = ()

    @classmethod
    def fitting(cls, times: Iterable[Fraction], clock: Clock) -> Self:
        """At most a minute, unless a tick is stated, so that any clock time falls on a tick."""
        if clock.tick is None and clock.unit == TICKS:
            return cls(None)
        longest = clock.tick or max(_SECOND, min(LONGEST_CHOSEN_TICK, SECONDS[clock.unit]))
        shortest = min(longest, _SECOND)
        distinct = set({(it.numerator, it.denominator): it for it in times}.values())
        tick = common_tick(longest, *distinct)
        if tick >= shortest:
            return cls(tick)
        example = min(time for time in distinct | {longest} if time % shortest)
        note = (
            f"Times were rounded up to a whole {format_number(shortest)} s (the start of a "
            f"downtime, down), since ticks are no shorter: {float(example):.10g} s is one."
        )
        return cls(shortest, (note,))

    def up(self, time: Fraction) -> int:
        return self._ticks(time, upward=True)

    def down(self, time: Fraction) -> int:
        return self._ticks(time, upward=False)

    def _ticks(self, time: Fraction, *, upward: bool) -> int:
        tick = self.tick or _SECOND
        ticks, rest = divmod(time.numerator * tick.denominator, time.denominator * tick.numerator)
        ticks += upward and rest > 0
        if abs(ticks) >= 2**63:
            raise InputError(f"a time of {time} s is too large for ticks of {self.tick} s")
        return ticks
