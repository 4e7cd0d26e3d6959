"""The Gantt chart as a still picture, for reports and print."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client.charts.figures import Point, curve, figures, outcome, size_of
from hgsa_client.charts.markup import fitted, render, text_width, widest
from hgsa_client.charts.plan import Plan
from hgsa_client.charts.shop import Shop
from hgsa_client.charts.timescale import Timescale, format_number, round_values
from hgsa_client.ticks import Clock

_MARGIN = 24
_FONT = 12
_CURVE_WIDTH, _CURVE_HEIGHT, _CURVE_LABELS = 480, 92, 100
_UTILISATION_WIDTH = 92
_MOST_LINKS = 250  # more full-length links would hide the bars, so only their ends are marked


def gantt_svg(
    problem: Problem,
    result: Result,
    history: Iterable[Progress] | None = None,
    *,
    clock: Clock | None = None,
) -> str:
    """An SVG document. `history` adds the curve; `clock` sets the unit and the time zone."""
    clock = clock or Clock.of(problem)
    shop = Shop.of(problem)
    plan = Plan.of(shop, result.schedule)
    timescale = Timescale.of(clock, plan.left, plan.makespan)
    grid = _Grid.of(shop, plan)
    legend = list(_legend(shop, grid.width))
    points = curve(history or (), result)
    headline, headline_width = _spaced(figures(result, clock))
    return render(
        "gantt.svg",
        title=problem.name or "Schedule",
        size=size_of(problem),
        status=outcome(result),
        figures=headline,
        curve=_Curve(points, timescale, grid.width - 2 * _MARGIN - headline_width)
        if points
        else None,
        marks=timescale.marks(plan.left, plan.makespan, grid.width // 110),
        unit="" if timescale.wall_origins else timescale.unit,
        shop=shop,
        plan=plan,
        clock=clock,
        grid=grid,
        crowded=len(shop.zero_waits) > _MOST_LINKS,
        legend=legend,
        legend_height=legend[-1].y if legend else 0,
        margin=_MARGIN,
        fitted=fitted,
        bar_label=_bar_label,
    )


@dataclass(frozen=True)
class _Grid:
    """Where machines and ticks fall, in pixels from the top left of the rows."""

    width: int
    left: float
    right: float
    row: int
    first: int
    last: int

    @classmethod
    def of(cls, shop: Shop, plan: Plan) -> "_Grid":
        machines = max(1, len(shop.machines))
        width = min(4800, max(1200, 14 * len(shop.operations) // machines))
        return cls(
            width,
            left=_MARGIN + 12 + min(220, max(36, widest(shop.machines, _FONT))),
            right=width - _MARGIN - _UTILISATION_WIDTH,
            row=min(40, max(18, 560 // machines)),
            first=plan.left,
            last=max(plan.makespan, plan.left + 1),
        )

    def x(self, tick: float) -> float:
        share = (tick - self.first) / (self.last - self.first)
        return self.left + min(1, max(0, share)) * (self.right - self.left)

    def y(self, machine: int) -> float:
        return (machine + 0.5) * self.row


class _Entry(NamedTuple):
    x: float
    y: float
    name: str
    colour: str


def _legend(shop: Shop, width: int) -> Iterator[_Entry]:
    x, y = 0.0, 0
    for name, colour in zip(shop.products, shop.colours, strict=True):
        shown = fitted(name, 300, _FONT)
        needed = 30 + text_width(shown, _FONT)
        if x + needed > width - 2 * _MARGIN:
            x, y = 0, y + 20
        yield _Entry(x, y, shown, colour)
        x += needed


def _bar_label(name: str, width: float, font_size: int, two_lines: bool) -> list[str]:
    """The lines of a bar's label: the whole name if it can be, on two lines if it must."""
    if two_lines and text_width(name, font_size) > width:
        words = name.split(" ")
        for count in range(len(words) - 1, 0, -1):
            lines = [" ".join(words[:count]), " ".join(words[count:])]
            if widest(lines, font_size) <= width:
                return lines
    return [label] if (label := fitted(name, width, font_size)) else []


def _spaced(texts: dict[str, str]) -> tuple[list[tuple[float, str, str]], float]:
    """Each figure with its left edge, and the width of them all."""
    placed, x = [], 0.0
    for label, text in texts.items():
        placed.append((x, label, text))
        x += 18 + max(text_width(label, _FONT), text_width(text, 16))
    return placed, x


class _Curve:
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
