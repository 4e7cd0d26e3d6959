"""The headline figures of a solve, and its curve."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import STOP_REASON_SHUTDOWN, STOP_REASON_UNSPECIFIED, Progress, Result
from hgsa_client.charts.history import History
from hgsa_client.ticks import Clock
from hgsa_client.wording import counted, gap, stop_sentence


class Point(NamedTuple):
    """One point of the curve. Makespans are in ticks."""

    seconds: float
    best: int
    mean: float
    bound: int


def curve(history: Iterable[Progress], result: Result | None = None) -> list[Point]:
    points = [
        Point(
            each.elapsed.ToTimedelta().total_seconds(),
            each.best_makespan,
            each.mean_makespan,
            each.lower_bound,
        )
        for each in History(history)
    ]
    if points and result is not None:
        seconds = max(points[-1].seconds, result.elapsed.ToTimedelta().total_seconds())
        points.append(Point(seconds, result.makespan, points[-1].mean, result.lower_bound))
    return points


def figures(result: Result, clock: Clock) -> dict[str, str]:
    """Each figure's label and text, the makespan first."""
    seconds = result.elapsed.ToTimedelta().total_seconds()
    shown = {
        "Makespan": _grouped(clock.format_duration(result.makespan)),
        "Lower bound": _grouped(clock.format_duration(result.lower_bound)),
        "Gap": gap(result.makespan, result.lower_bound),
        "Generation": f"{result.generations:,}",
        "Search time": f"{seconds:.{2 if seconds < 1 else 1}f} s",
    }
    if clock.moment(result.makespan) is not None:
        shown["Ends"] = clock.format_time(result.makespan)
    return shown


def size_of(problem: Problem) -> str:
    operations = sum(len(product.operations) for product in problem.products)
    return " · ".join(
        (
            counted(len(problem.products), "product"),
            counted(operations, "operation"),
            counted(len(problem.machines), "machine"),
        )
    )


def outcome(result: Result) -> str:
    if result.proven_optimal:
        return "Proven optimal: no schedule is shorter."
    if result.stop_reason == STOP_REASON_UNSPECIFIED:
        return "Stopped. This is the best plan found."
    verb = "Cut short" if result.stop_reason == STOP_REASON_SHUTDOWN else "Finished"
    return f"{verb}: {stop_sentence(result)}. This is the best plan found."


def _grouped(duration: str) -> str:
    """With the thousands marked, as they are on the axes."""
    return re.sub(r"^\d+", lambda whole: f"{int(whole[0]):,}", duration)
