"""What is logged and counted about one call."""

import logging
import re
import uuid
from collections.abc import Iterable
from typing import TypeAlias
from urllib.parse import unquote

import grpc

from hgsa.v1 import scheduler_pb2
from hgsa_service.calls.timing import Timing
from hgsa_service.messages.certify import UnsoundResultError
from hgsa_service.messages.search_options import SearchOptions
from hgsa_service.telemetry.events import describe_exception, log, shortened
from hgsa_service.telemetry.metrics import Metrics
from hgsa_solver import Generation

_TRACEPARENT = re.compile(r"[0-9a-f]{2}-([0-9a-f]{32})-")
_MAX_REQUEST_ID = 128

Metadata: TypeAlias = Iterable[tuple[str, str | bytes]] | None


class CallRecord:
    """Every line about a call carries its `id`, and the ids that its caller sent."""

    def __init__(
        self,
        method: str,
        metrics: Metrics,
        timing: Timing,
        metadata: Metadata,
        solve_id: str | None = None,
    ) -> None:
        self.id = solve_id or uuid.uuid4().hex
        self.logged_id = shortened(solve_id) if solve_id else self.id
        self._name = re.sub("(?<=.)(?=[A-Z])", "_", method).lower()
        self.timing = timing
        self._method = method
        self._metrics = metrics
        headers = {key: value for key, value in metadata or () if isinstance(value, str)}
        trace = _TRACEPARENT.match(headers.get("traceparent", ""))
        self.request_id = headers.get("x-request-id", "")[:_MAX_REQUEST_ID]
        self.request_id = self.request_id.encode(errors="replace").decode()
        self._fields: dict[str, object] = {
            f"{self._name}_id": self.logged_id,
            "request_id": self.request_id or None,
            "trace_id": trace[1] if trace else None,
        }

    def concerns(self, solve_id: str) -> None:
        self._fields["solve_id"] = shortened(solve_id)

    def failed(self, error: Exception) -> None:
        self._metrics.internal_errors.inc()
        cause = str(error) if isinstance(error, UnsoundResultError) else None
        fields = {**self._fields, **describe_exception(error)}
        log("internal_error", logging.ERROR, method=self._method, cause=cause, **fields)

    def ended(self, code: grpc.StatusCode, rejection: str | None = None) -> None:
        self._metrics.calls.labels(self._method, code.name).inc()
        fields = {**self._fields, "code": code.name, "seconds": round(self.timing.elapsed(), 4)}
        if rejection is None:
            log(f"{self._name}_ended", **fields)
        else:
            self._metrics.rejections.labels(self._method, rejection).inc()
            log("call_rejected", **fields, method=self._method, reason=rejection)


class WatchRecord(CallRecord):
    """A watcher sees the orders of other callers, so the log says who began to watch."""

    def __init__(self, metrics: Metrics, timing: Timing, metadata: Metadata) -> None:
        super().__init__("Watch", metrics, timing, metadata)

    def started(self, peer: str) -> None:
        log("watch_started", **self._fields, peer=unquote(peer))


class SolveRecord(CallRecord):
    """A solve also has a size and an outcome."""

    def __init__(
        self, metrics: Metrics, timing: Timing, metadata: Metadata, solve_id: str | None = None
    ) -> None:
        super().__init__("Solve", metrics, timing, metadata, solve_id)
        self._time_limit = 0.0

    def started(self, operations: int, machines: int, options: SearchOptions) -> None:
        self._metrics.operations.observe(operations)
        self._time_limit = options.time_limit
        self._fields |= {"operations": operations, "machines": machines, "seed": options.seed}
        limits = {"time_limit": options.time_limit, "max_generations": options.max_generations}
        log("solve_started", **self._fields, **limits)

    def counted(self, generation: Generation) -> Generation:
        self._metrics.generations.inc()
        if generation.number == 0:
            self._metrics.first_schedule.observe(self.timing.elapsed())
        return generation

    def solved(self, result: scheduler_pb2.Result) -> None:
        name = scheduler_pb2.StopReason.Name(result.stop_reason)
        reason = name.removeprefix("STOP_REASON_").lower()
        gap = (result.objective_value - result.objective_bound) / max(result.objective_value, 1)
        self._metrics.solves.labels(reason).inc()
        self._metrics.duration.observe(self.timing.elapsed())
        self._metrics.gap.observe(gap)
        self._fields |= {
            "stop_reason": reason,
            "generations": result.generations,
            "gap": round(gap, 6),
            "overran": self.timing.overran(self._time_limit) or None,
        }

    def ended(self, code: grpc.StatusCode, rejection: str | None = None) -> None:
        unsolved = rejection is None and "stop_reason" not in self._fields
        if unsolved and code is grpc.StatusCode.DEADLINE_EXCEEDED:
            self._fields["overran"] = True
        if self._fields.get("overran"):
            self._metrics.overruns.inc()
        super().ended(code, rejection)


class RunRecord(SolveRecord):
    """One run of a queued solve, which is no call."""

    def __init__(self, metrics: Metrics, solve_id: str, request_id: str) -> None:
        metadata = [("x-request-id", request_id)]
        super().__init__(metrics, Timing.starting_now(None), metadata, solve_id)

    def run_ended(self, code: grpc.StatusCode) -> None:
        log("run_ended", **self._fields, code=code.name, seconds=round(self.timing.elapsed(), 4))
