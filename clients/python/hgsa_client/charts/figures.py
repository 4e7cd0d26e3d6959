"""The headline figures of a solve, and its curve."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hgsa.v1.problem_pb2 import OBJECTIVE_FLOW_TIME, OBJECTIVE_TARDINESS, Problem
from hgsa.v1.scheduler_pb2 import (
    STOP_REASON_SHUTDOWN,
    STOP_REASON_STOPPED,
    STOP_REASON_UNSPECIFIED,
    Progress,
    Result,
)
from hgsa_client.charts.history import History
from hgsa_client.charts.layout.timescale import with_weekday
from hgsa_client.figures.quality import flow_figures, gap, is_near, standing
from hgsa_client.text.wording import counted, head_count, stop_sentence
from hgsa_client.ticks import Clock
from hgsa_messages.problems import read_orders

_SUMS = {OBJECTIVE_TARDINESS: "Tardiness", OBJECTIVE_FLOW_TIME: "Flow time"}


class Point(NamedTuple):
    """One point of the curve, in the objective's ticks."""

    seconds: float
    best: int
    mean: float
    bound: int


def curve(history: Iterable[Progress], result: Result | None = None) -> list[Point]:
    points = [_point(progress) for progress in History(history)]
    if points and result is not None:
        seconds = max(points[-1].seconds, result.elapsed.ToTimedelta().total_seconds())
        value, bound = _value_and_bound(result)
        points.append(Point(seconds, value, points[-1].mean, bound))
    return points


def figures(
    problem: Problem, result: Result, clock: Clock, *, is_running: bool = False
) -> dict[str, str]:
    """Each figure's label and text, the objective first."""
    value, bound = _value_and_bound(result)
    name = _SUMS.get(result.objective, "Makespan")
    if result.objective in _SUMS and any(it.weight != 1 for it in read_orders(problem).products):
        name = f"Weighted {name.lower()}"
    shown = {name: _grouped(clock.format_duration(value))}
    if _was_searched(result):
        seconds = result.elapsed.ToTimedelta().total_seconds()
        if is_near(value, bound):
            shown["Lower bound"] = _grouped(clock.format_duration(bound))
            shown["Gap"] = gap(value, bound)
        else:
            going = Progress(
                generation=result.generations, last_improvement=result.last_improvement
            )
            shown["Search"] = standing(going if is_running else result, value, bound)
        shown |= {
            "Generation": f"{result.generations:,}",
            "Search time": f"{seconds:.{2 if seconds < 1 else 1}f} s",
        }
    if clock.moment(result.makespan) is not None:
        shown["Ends"] = with_weekday(result.makespan, clock)
    else:
        shown.setdefault("Makespan", _grouped(clock.format_duration(result.makespan)))
    return shown | flow_figures(result, clock)


def size_of(problem: Problem) -> str:
    operations = sum(len(product.operations) for product in problem.products)
    tools = sum(resource.is_tool for resource in problem.resources)
    people = head_count(problem)
    sizes = {"order": len(problem.products), "operation": operations}
    sizes["machine"] = len(problem.machines)
    sizes |= {noun: count for noun, count in (("person", people), ("tool", tools)) if count}
    return " · ".join(counted(count, noun) for noun, count in sizes.items())


def outcome(result: Result) -> str:
    if result.proven_optimal:
        better = "better" if result.objective in _SUMS else "shorter"
        return f"Proven optimal: no schedule is {better}."
    if result.HasField("schedule") and not _was_searched(result):
        return "A saved plan."
    if result.stop_reason in (STOP_REASON_UNSPECIFIED, STOP_REASON_STOPPED):
        return "Stopped. This is the best plan found."
    verb = "Cut short" if result.stop_reason == STOP_REASON_SHUTDOWN else "Finished"
    return f"{verb}: {stop_sentence(result)}. This is the best plan found."


def _point(progress: Progress) -> Point:
    seconds = progress.elapsed.ToTimedelta().total_seconds()
    if progress.objective in _SUMS:
        best, mean = progress.best_objective, progress.mean_objective
        return Point(seconds, best, mean, progress.objective_bound)
    return Point(seconds, progress.best_makespan, progress.mean_makespan, progress.lower_bound)


def _value_and_bound(result: Result) -> tuple[int, int]:
    if result.objective in _SUMS:
        return result.objective_value, result.objective_bound
    return result.makespan, result.lower_bound


def _was_searched(result: Result) -> bool:
    """A plan that was read from a table has no figures of its search."""
    return bool(result.HasField("elapsed") or result.lower_bound or result.stop_reason)


def _grouped(duration: str) -> str:
    """With the thousands marked, as they are on the axes."""
    return re.sub(r"^\d+", lambda whole: f"{int(whole[0]):,}", duration)
