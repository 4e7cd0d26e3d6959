"""The metrics and log lines of a server that has a database."""

import logging

import grpc
from prometheus_client import Counter, Gauge, Histogram

from hgsa_service.refusals import LOST, NO_PLAN, RefusalError
from hgsa_service.telemetry.events import log, shortened
from hgsa_service.telemetry.metrics import QUEUE_METHODS, Metrics

_WAITS = (0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600, 14_400)
_CAUSES = {
    LOST: "lost",
    NO_PLAN: "no_plan",
    grpc.StatusCode.INVALID_ARGUMENT: "invalid",
    grpc.StatusCode.INTERNAL: "internal",
}


class QueueMetrics:
    """The gauges of the queue describe all of it, so every replica reports the same."""

    def __init__(self, common: Metrics) -> None:
        self.common, registry = common, common.registry

        def gauge(name: str, text: str, *labels: str) -> Gauge:
            return Gauge(f"hgsa_{name}", text, labels, registry=registry)

        def by_cause(name: str, text: str, *causes: str) -> Counter:
            counter = Counter(f"hgsa_{name}", text, ["cause"], registry=registry)
            for cause in causes:
                counter.labels(cause)
            return counter

        self.database_up = gauge("database_up", "1 while the database answers.")
        self.solves = gauge("queue_solves", "Stored solves that have not ended.", "state")
        self.bytes = gauge("queue_bytes", "The size of their requests.")
        self.oldest = gauge("queue_oldest_seconds", "The longest wait of a solve not yet started.")
        self.wait = Histogram(
            "hgsa_queue_wait_seconds",
            "From submission to start.",
            buckets=_WAITS,
            registry=registry,
        )
        self._recoveries = by_cause("queue_recoveries", "Solves queued again.", "lost", "drained")
        self._failures = by_cause("queue_failures", "Solves given up.", *_CAUSES.values())
        for state in ("queued", "running"):
            self.solves.labels(state)
        common.expect(QUEUE_METHODS)
        common.rejections.labels("SubmitSolve", "queue_full")

    def recovered(self, solve_id: str, loss: RefusalError | None) -> None:
        cause = "lost" if loss else "drained"
        self._recoveries.labels(cause).inc()
        level = logging.WARNING if loss else logging.INFO
        log("solve_requeued", level, solve_id=shortened(solve_id), cause=cause)

    def ended(self, solve_id: str, failure: RefusalError | None) -> None:
        if failure is None:
            log("solve_done", solve_id=shortened(solve_id))
            return
        self._failures.labels(_CAUSES[failure.code]).inc()
        log(
            "solve_failed", logging.ERROR, solve_id=shortened(solve_id), cause=_CAUSES[failure.code]
        )
