"""The Gantt chart as one interactive page."""

from collections.abc import Iterable, Sequence

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client.charts.cautions import cautions
from hgsa_client.charts.figures import curve, figures, outcome, size_of
from hgsa_client.charts.layout.whole import ChartLayout
from hgsa_client.charts.page import WEB, page
from hgsa_client.ticks import Clock


def gantt_html(
    problem: Problem,
    result: Result,
    history: Iterable[Progress] | None = None,
    *,
    clock: Clock | None = None,
    fold: bool = False,
    old_plan: Schedule | None = None,
    left_out: Sequence[str] = (),
    shortfalls: Sequence[str] = (),
) -> str:
    """A page that needs no other file.

    `history` adds the curve, `clock` sets the unit and the time zone, and with `fold` the page
    opens with the time when nobody works folded away. `old_plan` is the one that a replan replaces.
    `left_out` and `shortfalls`, as a `LoadedProblem` has them, are shown beside the headline.
    """
    clock = clock or Clock.of(problem)
    layout = ChartLayout(problem, result.schedule, clock, result.changes, old_plan)
    title = problem.name or "Schedule"
    view = {
        "title": title,
        "size": size_of(problem),
        "status": outcome(result),
        "figures": list(figures(problem, result, clock).items()),
        "cautions": cautions(result, clock, left_out, shortfalls),
        "curve": curve(history or (), result),
        "plan": layout.data(),
        "timescale": vars(layout.timescale),
        "folded": fold,
    }
    return page(title, [WEB / "chart.js"], view)
