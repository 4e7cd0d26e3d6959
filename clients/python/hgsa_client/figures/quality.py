"""Says how good a plan is, in terms that a planner can use."""

from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client.ticks import Clock

_WIDEST_GAP = 0.25  # beyond this, a gap tells of the bound and not of the plan
_LATELY = 2 / 3  # of the generations; in the very last, any annealing is too cold to gain


def gap(value: int, bound: int) -> str:
    """The most by which the objective could still fall. Only a proof shows as 0."""
    share = (value - bound) / value if value else 0.0
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def is_near(value: int, bound: int) -> bool:
    return value - bound <= _WIDEST_GAP * value


def is_improving(search: Progress | Result) -> bool:
    generations = search.generations if isinstance(search, Result) else search.generation
    return search.last_improvement >= _LATELY * generations


def standing(search: Progress | Result, value: int, bound: int) -> str:
    """The gap where the bound is near, and otherwise whether more time seems worth it."""
    if is_near(value, bound):
        return f"gap {gap(value, bound)}"
    if is_improving(search):
        return "still improving"
    if isinstance(search, Progress):  # a hot annealing can stand still, and then gain much
        return f"best since generation {search.last_improvement:,}"
    return "no longer improving"


def flow_figures(result: Result, clock: Clock) -> dict[str, str]:
    """By label. A plan that an earlier release saved has none."""
    figures = {}
    if result.mean_time_in_shop:
        figures["Mean time in shop"] = clock.format_span(result.mean_time_in_shop)
    if result.changeover_time:
        figures["Changeovers"] = in_hours(result.changeover_time, clock)
    return figures


def in_hours(ticks: int, clock: Clock) -> str:
    """For working time, of which a day is not 24 hours."""
    if clock.tick is None or (hours := ticks * clock.tick / 3600) < 1:
        return clock.format_duration(ticks)
    return f"{float(hours):,.1f} h"
