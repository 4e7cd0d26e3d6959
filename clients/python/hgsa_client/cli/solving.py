"""Runs one search for `solve` or `replan`: shows it, survives Ctrl-C, reports and writes it."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType

from hgsa.v1.scheduler_pb2 import STOP_REASON_SHUTDOWN, STOP_REASON_UNSPECIFIED
from hgsa_client.calls.options import SolveOptions, solve_request, watching_interval
from hgsa_client.calls.streams import SolveStream
from hgsa_client.cli.flags.connection import Connection
from hgsa_client.cli.flags.objective import ObjectiveFlag
from hgsa_client.cli.flags.outputs import Outputs
from hgsa_client.cli.flags.search import SearchFlags
from hgsa_client.cli.printing.progress_line import show_search
from hgsa_client.cli.printing.summary import stop_line
from hgsa_client.cli.printing.terminal import silence
from hgsa_client.cli.reporting import report
from hgsa_client.errors import HgsaError
from hgsa_client.formats import LoadedProblem
from hgsa_client.ticks.messages import times_in

_CUT_SHORT = STOP_REASON_SHUTDOWN, STOP_REASON_UNSPECIFIED


@dataclass(frozen=True, kw_only=True)
class Solving:
    """The options that `solve` and `replan` share."""

    outputs: Outputs
    goal: ObjectiveFlag
    search: SearchFlags
    connection: Connection

    def solve(self, loaded: LoadedProblem, options: SolveOptions) -> None:
        problem, clock = loaded.problem, loaded.clock
        options = self.search.options() | options
        options["progress_interval"] = watching_interval(problem)
        request, history = solve_request(problem, options), self.outputs.new_history()
        with (
            times_in(clock),
            self.connection.client() as client,
            client.stream(problem, **options) as stream,
            _stopped_by_signals(stream),
        ):
            failure: HgsaError | None = None
            try:
                show_search(stream, request, clock, history)
            except HgsaError as error:
                failure = error
            if (result := stream.best) is None:
                raise failure or HgsaError("interrupted before there was a schedule")
            explainer = None if failure or result.stop_reason in _CUT_SHORT else client
            ending = [stop_line(result)]
            report(loaded, request, result, ending, self.outputs, history or (), explainer)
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
