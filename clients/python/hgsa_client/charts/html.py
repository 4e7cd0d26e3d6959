"""The Gantt chart as one interactive page."""

from collections.abc import Iterable

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client.charts.figures import curve, figures, outcome, size_of
from hgsa_client.charts.page import WEB, page
from hgsa_client.charts.plan import Plan
from hgsa_client.charts.shop import Shop
from hgsa_client.charts.timescale import Timescale
from hgsa_client.ticks import Clock


def gantt_html(
    problem: Problem,
    result: Result,
    history: Iterable[Progress] | None = None,
    *,
    clock: Clock | None = None,
) -> str:
    """A page that needs no other file. `history` adds the curve; `clock` sets the unit and zone."""
    clock = clock or Clock.of(problem)
    shop = Shop.of(problem)
    plan = Plan.of(shop, result.schedule)
    title = problem.name or "Schedule"
    view = {
        "title": title,
        "size": size_of(problem),
        "status": outcome(result),
        "figures": list(figures(result, clock).items()),
        "curve": curve(history or (), result),
        "shop": vars(shop),
        "plan": vars(plan),
        "timescale": vars(Timescale.of(clock, plan.left, plan.makespan)),
    }
    return page(title, [WEB / "chart.js"], view)
