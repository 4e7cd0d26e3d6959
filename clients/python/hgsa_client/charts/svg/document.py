"""The heading, and the views one under another."""

from collections.abc import Iterable, Sequence

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client.charts.cautions import Caution, cautions
from hgsa_client.charts.figures import curve, figures, outcome, size_of
from hgsa_client.charts.layout import styles
from hgsa_client.charts.layout.folds import Folds
from hgsa_client.charts.layout.orders import LATE_KEY
from hgsa_client.charts.layout.whole import ChartLayout
from hgsa_client.charts.markup import fitted, render, text_width
from hgsa_client.charts.svg.curve import Curve
from hgsa_client.charts.svg.panel import FONT, MARGIN, Panel, flowed, wrapped
from hgsa_client.errors import InputError
from hgsa_client.ticks import Clock

VIEWS = ("machines", "people", "orders", "late", "load")
_MOST_LATE = 30
_MOST_CAUTIONS = 10  # of each kind
_MOST_IN_LEGEND = 100


def gantt_svg(
    problem: Problem,
    result: Result,
    history: Iterable[Progress] | None = None,
    *,
    clock: Clock | None = None,
    fold: bool = False,
    old_plan: Schedule | None = None,
    views: Sequence[str] = (),
    left_out: Sequence[str] = (),
    shortfalls: Sequence[str] = (),
) -> str:
    """An SVG document.

    `history` adds the curve, `clock` sets the unit and the time zone, and `fold` folds away the
    time when nobody works. `old_plan` is the one that a replan replaces. `views` are any of
    "machines", "people", "orders", "late" and "load"; by default, those with something to show.
    `left_out` and `shortfalls`, as a `LoadedProblem` has them, are shown beside the headline.
    """
    if unknown := [name for name in views if name not in VIEWS]:
        raise InputError(f"There is no view {unknown[0]!r}. The views are {', '.join(VIEWS)}.")
    clock = clock or Clock.of(problem)
    layout = ChartLayout(problem, result.schedule, clock, result.changes, old_plan)
    shop = layout.plan.shop
    if "people" in views and not problem.resources:
        raise InputError("There is no view 'people', since the problem has no people or tools.")
    width = min(4800, max(1200, 14 * len(shop.operations) // max(1, len(shop.machines))))
    folds = Folds(layout.folds if fold else [])
    points = curve(history or (), result)
    headline, headline_width = _spaced(figures(problem, result, clock))

    def named(name: str, room: float, font: float) -> str:
        return fitted(name, room, font, layout.telling.get(name, ()))

    names = [named(name, 300, FONT) for name in shop.products[:_MOST_IN_LEGEND]]
    if len(shop.products) > len(names):
        names.append(f"and {len(shop.products) - len(names):,} more")
    return render(
        "gantt.svg",
        title=problem.name or "Schedule",
        size=size_of(problem),
        status=outcome(result),
        figures=headline,
        cautions=_caution_lines(cautions(result, clock, left_out, shortfalls), width),
        curve=Curve(points, layout.timescale, width - 2 * MARGIN - headline_width)
        if points
        else None,
        layout=layout,
        views=list(dict.fromkeys(views)) or _telling_views(layout),
        panels={scene.name: Panel(layout, scene, folds, width, clock) for scene in layout.scenes},
        late_key=LATE_KEY,
        late=layout.late[:_MOST_LATE],
        legend=flowed(names, 38, width),
        colours=layout.colours[:_MOST_IN_LEGEND],
        width=width,
        margin=MARGIN,
        styles=styles,
        fitted=fitted,
        named=named,
        flowed=flowed,
        wrapped=wrapped,
    )


def _telling_views(layout: ChartLayout) -> list[str]:
    telling = {
        "machines": True,
        "people": bool(layout.stints),
        "orders": bool(layout.verdict or layout.plan.shop.problem.links),
        "late": bool(layout.late),
        "load": any(not scene.timed for scene in layout.scenes),  # the plan lasts for days
    }
    return [name for name in VIEWS if telling[name]]


def _caution_lines(found: list[Caution], width: int) -> list[tuple[bool, str]]:
    """Each line of text, with whether it is a title."""
    lines = []
    for title, sentences, more in (each.cut_to(_MOST_CAUTIONS) for each in found):
        lines.append((True, title))
        for sentence in (*sentences, *([f"and {more:,} more"] if more else [])):
            lines += [(False, line) for line in wrapped(sentence, width - 4 * MARGIN)]
    return lines


def _spaced(texts: dict[str, str]) -> tuple[list[tuple[float, str, str]], float]:
    """Each figure with its left edge, and the width of them all."""
    placed, x = [], 0.0
    for label, text in texts.items():
        placed.append((x, label, text))
        x += 16 + max(text_width(label, FONT), text_width(text, 17.5))
    return placed, x
