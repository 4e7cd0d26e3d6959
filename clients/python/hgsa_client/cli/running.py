"""Runs one search for `solve` or `replan`: shows it, survives Ctrl-C, reports and writes it."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType

from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.calls.options import watching_interval
from hgsa_client.cli.connection import Connection
from hgsa_client.cli.outputs import Outputs
from hgsa_client.cli.progress_line import progress_line
from hgsa_client.cli.search_flags import SearchFlags
from hgsa_client.cli.summary import problem_line, result_lines
from hgsa_client.cli.terminal import say, silence
from hgsa_client.client import SolveStream
from hgsa_client.errors import HgsaError
from hgsa_client.formats import LoadedProblem


@dataclass(frozen=True, kw_only=True)
class Run:
    """The options that `solve` and `replan` share."""

    search: SearchFlags
    outputs: Outputs
    connection: Connection

    def solve(
        self,
        loaded: LoadedProblem,
        initial_schedule: Schedule | None,
        more_summary: Callable[[Result], list[str]] = lambda _: [],
    ) -> None:
        options = self.search.options()
        interval = watching_interval(loaded.problem)
        options.update({"initial_schedule": initial_schedule, "progress_interval": interval})
        history = self.outputs.new_history()
        with (
            self.connection.client() as client,
            client.stream(loaded.problem, **options) as stream,
            _stopped_by_signals(stream),
        ):
            failure: HgsaError | None = None
            try:
                with progress_line(loaded.clock, self.search.seconds) as show:
                    for response in stream:
                        if response.HasField("progress"):
                            show(response.progress)
                            if history is not None:
                                history.add(response.progress)
            except HgsaError as error:
                failure = error
            if (result := stream.best) is None:
                raise failure or HgsaError("interrupted before there was a schedule")
            lines = [problem_line(loaded.problem), *result_lines(result, loaded.clock)]
            say("\n".join([*lines, *more_summary(result)]))
            self.outputs.write(loaded, result, history or ())
            if failure:
                raise failure


@contextmanager
def _stopped_by_signals(stream: SolveStream) -> Iterator[None]:
    """Ctrl-C, SIGTERM and a closed terminal only end the search, and cannot cut a write short."""
    terminals = [each for each in (sys.stdout, sys.stderr) if each.isatty()]

    def stop(_number: int, _frame: FrameType | None) -> None:
        # On a thread, because the code that this handler interrupts may hold the stream's locks.
        threading.Thread(target=stream.stop).start()

    def hang_up(number: int, frame: FrameType | None) -> None:
        for terminal in terminals:
            silence(terminal)
        stop(number, frame)

    before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        before[signal.SIGHUP] = signal.signal(signal.SIGHUP, hang_up)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
