"""The sentences that the command line, the dashboard and the errors share."""

from collections.abc import Sequence
from typing import NamedTuple

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import OBJECTIVE_MAKESPAN, Problem, Product

_MOST_LINES = 20

_STOP_SENTENCES = {
    pb.STOP_REASON_UNSPECIFIED: "interrupted",
    pb.STOP_REASON_OPTIMAL: "no schedule is shorter",
    pb.STOP_REASON_TIME_LIMIT: "the time limit was reached",
    pb.STOP_REASON_GENERATION_LIMIT: "the generation limit was reached",
    pb.STOP_REASON_STALLED: "the search had stopped improving",
    pb.STOP_REASON_STOPPED: "a caller stopped it",
    pb.STOP_REASON_SHUTDOWN: "the server went away, and no other took over",
}
_STATE_WORDS = {
    pb.SOLVE_STATE_QUEUED: "queued",
    pb.SOLVE_STATE_RUNNING: "running",
    pb.SOLVE_STATE_DONE: "done",
    pb.SOLVE_STATE_FAILED: "failed",
}


class Line(NamedTuple):
    """One point of a summary."""

    label: str
    text: str
    details: Sequence[str] = ()


def stop_sentence(result: pb.Result) -> str:
    if result.stop_reason == pb.STOP_REASON_OPTIMAL and result.objective > OBJECTIVE_MAKESPAN:
        return "no schedule is better"
    return _STOP_SENTENCES.get(result.stop_reason, "the server ended the search")


def counted(count: int, noun: str) -> str:
    plural = "people" if noun == "person" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def head_count(problem: Problem) -> int:
    """A post counts for each of those who share it."""
    return sum(len(it.holders) or 1 for it in problem.resources if not it.is_tool)


def listed(lines: Sequence[str], omitted: int = 0, most: int = _MOST_LINES) -> str:
    """A line each, but no more than fit on a screen."""
    more = omitted + len(lines[most:])
    return "\n".join([*lines[:most], *([f"and {more:,} more"] if more else [])])


def one_line(name: str) -> str:
    """So that no name can pass for a line of the summary."""
    return " ".join(name.split())


def state_word(state: pb.SolveState.ValueType) -> str:
    return _STATE_WORDS.get(state, "unknown")


def failure_sentence(cause: str) -> str:
    return f"the solve has failed: {cause}"


def fullness(size: int, capacity: int) -> str:
    """Only a full load shows as 100%, and none as 0%."""
    percent = round(100 * size / capacity)
    return f"{min(max(percent, 1), 99) if size < capacity else percent}%"


def load_content(size: int, capacity: int) -> str:
    return f"{size:,} of {capacity:,} ({fullness(size, capacity)} full)"


def quantity_text(product: Product) -> str:
    return f"{product.quantity:,.12g}" if product.HasField("quantity") else ""
