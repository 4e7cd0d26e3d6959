"""What watchers can see of one solve. Its threads write here, and never wait for a watcher."""

from collections.abc import Callable

import grpc

from hgsa.v1.scheduler_pb2 import Progress, SolveAborted, WatchResponse
from hgsa_service.calls.records import SolveRecord
from hgsa_service.messages.certify import Certifier
from hgsa_service.messages.durations import to_duration
from hgsa_service.messages.generations import to_progress
from hgsa_service.messages.search_options import SearchOptions
from hgsa_service.messages.task import Task
from hgsa_service.refusals import RefusalError
from hgsa_service.watching.curve import Curve
from hgsa_service.watching.plans import Plans
from hgsa_solver import Generation

_FRESH_SECONDS = 1  # a caller that is sent plans this often has had them checked for watchers too


class Broadcast:
    """Large messages are encoded once, for all watchers. With no `announce` it keeps nothing."""

    def __init__(self, record: SolveRecord, announce: Callable[["Broadcast"], None] | None) -> None:
        self.id = record.id
        self.opening = b""  # the first message, once the request has been accepted
        self.curve = Curve()
        self.plans = Plans(record)
        self.ending = b""  # the last message, once there is one
        self._record = record
        self._announce = announce

    def begin(self, task: Task, options: SearchOptions, certifier: Certifier) -> None:
        if self._announce is None:
            return
        response = WatchResponse(solve_id=self.id)
        response.started.problem.CopyFrom(task.problem_message())
        response.started.request_id = self._record.request_id
        self.opening = response.SerializeToString()
        if not options.stream_schedules or options.progress_interval > _FRESH_SECONDS:
            self.plans.check_with(certifier)
        self._announce(self)

    def noted(self, generation: Generation) -> Generation:
        if self.opening:
            figures = to_progress(generation)
            figures.elapsed.CopyFrom(to_duration(self._record.timing.elapsed()))
            self.curve.add(figures)
            if generation.stop_reason is None:
                self.plans.propose(generation, figures)
            else:
                self.plans.stop_checking()
        return generation

    def overhear(self, send: Callable[[Progress], None]) -> Callable[[Progress], None]:
        """Wrap the way to the caller, to keep the plans that go there."""

        def send_and_keep(progress: Progress) -> None:
            if progress.HasField("schedule"):
                self.plans.keep(progress)
            send(progress)

        return send_and_keep if self.opening else send

    def end(self, outcome: bytes | RefusalError) -> None:
        """`outcome` is the caller's last response, which is empty if the caller has gone."""
        self.plans.stop_checking()
        if isinstance(outcome, RefusalError):
            self._abort(outcome.code, str(outcome))
        elif outcome:
            # A `SolveResponse` is a `WatchResponse` on the wire. Its plan replaces all others.
            self.ending, self.plans = outcome, Plans(self._record)
        elif self._record.timing.past_deadline():
            self._abort(grpc.StatusCode.DEADLINE_EXCEEDED, "its caller's deadline passed")
        else:
            self._abort(grpc.StatusCode.CANCELLED, "its caller cancelled it or went away")

    def size(self) -> int:
        """The bytes of its large messages."""
        return len(self.opening) + len(self.plans.message() or b"") + len(self.ending)

    def _abort(self, code: grpc.StatusCode, message: str) -> None:
        aborted = SolveAborted(code=code.value[0], message=message)
        self.ending = WatchResponse(solve_id=self.id, aborted=aborted).SerializeToString()
