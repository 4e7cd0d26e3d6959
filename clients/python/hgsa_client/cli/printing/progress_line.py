"""Shows a running search on standard error."""

import math
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from hgsa.v1.scheduler_pb2 import Progress, SolveRequest, SolveResponse
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.figures.objectives import Measure
from hgsa_client.figures.quality import standing
from hgsa_client.ticks import Clock
from hgsa_messages.streams import DEFAULT_TIME_LIMIT

if TYPE_CHECKING:
    from hgsa_client.charts import History

_LOG_INTERVAL = 1.0  # seconds between the lines of a log that has something new to say
_QUIET_LOG_INTERVAL = 30.0

Show = Callable[[Progress], None]


def show_search(
    stream: Iterable[SolveResponse], request: SolveRequest, clock: Clock, history: "History | None"
) -> None:
    """Read the stream to its end, and keep its curve in `history`."""
    measure = Measure(request.problem, clock)
    with progress_line(measure, _seconds(request), _prices_changes(request)) as show:
        for response in stream:
            if response.HasField("progress"):
                show(response.progress)
                if history is not None:
                    history.add(response.progress)


def _seconds(request: SolveRequest) -> float | None:
    """How long the search may take, if the clock bounds it."""
    if request.HasField("time_limit"):
        return request.time_limit.ToNanoseconds() / 1e9
    return None if request.HasField("max_generations") else DEFAULT_TIME_LIMIT


def _prices_changes(request: SolveRequest) -> bool:
    if request.HasField("replan"):
        return not request.replan.changes_are_free
    return bool(request.change_cost)


@contextmanager
def progress_line(measure: Measure, seconds: float | None, prices_changes: bool) -> Iterator[Show]:
    """One line that is redrawn on a terminal; a line now and then in a log or a pipe."""
    label = "best" if measure.is_makespan else measure.name
    label += " with changes" if prices_changes else ""

    def describe(progress: Progress, since: float = 0.0) -> str:
        elapsed = progress.elapsed.ToTimedelta().total_seconds() + since
        time_ = f"{elapsed:.1f} s" if seconds is None else f"{max(seconds - elapsed, 0):.1f} s left"
        return (
            f"generation {progress.generation:,}   "
            f"{label} {measure.format(progress.best_objective)}   "
            f"{standing(progress, progress.best_objective, progress.objective_bound)}   {time_}"
        )

    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        with _live(describe) as show:
            yield show
    else:
        yield _Log(describe).show


class _Log:
    def __init__(self, describe: Callable[[Progress], str]) -> None:
        self._describe = describe
        self._shown_at = -math.inf
        self._shown_best: int | None = None

    def show(self, progress: Progress) -> None:
        is_new = progress.best_objective != self._shown_best
        now = time.monotonic()
        if now - self._shown_at >= (_LOG_INTERVAL if is_new else _QUIET_LOG_INTERVAL):
            self._shown_at, self._shown_best = now, progress.best_objective
            warn(self._describe(progress))


@contextmanager
def _live(describe: Callable[[Progress, float], str]) -> Iterator[Show]:
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    latest: tuple[Progress, float] | None = None

    def show(progress: Progress) -> None:
        nonlocal latest
        latest = progress, time.monotonic()

    def line() -> Text:  # Rich calls it between messages too, so the time left keeps falling
        text = describe(latest[0], time.monotonic() - latest[1]) if latest else "starting"
        return Text(text, no_wrap=True, overflow="ellipsis")

    console = Console(stderr=True)
    with Live(get_renderable=line, console=console, transient=True, redirect_stdout=False):
        yield show
