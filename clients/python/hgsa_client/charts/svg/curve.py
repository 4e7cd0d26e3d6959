"""The curve of the search, in pixels."""

from itertools import pairwise

from hgsa_client.charts.figures import Point
from hgsa_client.charts.layout.timescale import Timescale, format_number, round_values

_CURVE_WIDTH, _CURVE_HEIGHT, _CURVE_LABELS = 480, 92, 100


class Curve:
    """The lines and marks of the curve, in pixels from its own top left."""

    def __init__(self, points: list[Point], timescale: Timescale, room: float) -> None:
        self.width, self.height = min(_CURVE_WIDTH, room - _CURVE_LABELS), _CURVE_HEIGHT
        scale = timescale.units_per_tick
        lowest = min(point.bound for point in points)
        highest = max(max(point.best, point.mean) for point in points)
        margin = max((highest - lowest) * 0.08, 1)
        self._low, self._high = max(0, lowest - margin), highest + margin
        self._latest = max(points[-1].seconds, 0.001)
        unit = "" if timescale.unit == "ticks" else f" {timescale.unit}"
        self.levels = [
            (self._y(value / scale), format_number(value) + unit)
            for value in round_values(self._low * scale, self._high * scale, 5, finest=scale)
        ]
        self.moments = [
            (self._x(seconds), f"{format_number(seconds)} s")
            for seconds in round_values(0, self._latest, 6)
        ]
        self.mean = self._steps([(point.seconds, point.mean) for point in points])
        self.best = self._steps([(point.seconds, point.best) for point in points])
        self.bound = self._steps([(0, lowest), *((each.seconds, each.bound) for each in points)])
        self.tip = (self._x(points[-1].seconds), self._y(points[-1].best))

    def _x(self, seconds: float) -> float:
        return seconds / self._latest * self.width

    def _y(self, ticks: float) -> float:
        return (self._high - ticks) / (self._high - self._low) * self.height

    def _steps(self, levels: list[tuple[float, float]]) -> str:
        corners = levels[:1]
        for (_, before), (seconds, after) in pairwise(levels):
            if after != before:
                corners += [(seconds, before), (seconds, after)]
        return " ".join(f"{self._x(x):.1f},{self._y(y):.1f}" for x, y in (*corners, levels[-1]))
