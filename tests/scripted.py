"""A gRPC server that says what a test tells it to, for what real replicas do only by chance."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from hgsa.v1.scheduler_pb2 import SolveRequest, SolveResponse
from hgsa.v1.scheduler_pb2_grpc import (
    SchedulerServiceServicer,
    add_SchedulerServiceServicer_to_server,
)
from tests.servers import FREE_PORT

# A response to send, a status to end with, or something to do, such as waiting.
Script = Sequence[SolveResponse | grpc.StatusCode | Callable[[], object]]


@dataclass
class ScriptedServer(SchedulerServiceServicer):
    scripts: Iterator[Script]
    address: str = ""
    requests: list[SolveRequest] = field(default_factory=list)
    seconds_left: list[float] = field(default_factory=list)

    def Solve(self, request, context):  # noqa: N802
        self.requests.append(request)
        self.seconds_left.append(context.time_remaining())
        for step in next(self.scripts):
            if isinstance(step, grpc.StatusCode):
                context.abort(step, "as scripted")
            elif callable(step):
                step()
            else:
                yield step


@contextmanager
def serving(add_service: Callable[[grpc.Server], None]) -> Iterator[str]:
    """Yields the address of a server that passes Envoy's health check."""
    with ThreadPoolExecutor(64) as threads:
        server = grpc.server(threads, options=[("grpc.max_receive_message_length", -1)])
        add_service(server)
        health_pb2_grpc.add_HealthServicer_to_server(checks := health.HealthServicer(), server)
        checks.set("hgsa.v1.SchedulerService", health_pb2.HealthCheckResponse.SERVING)
        port = server.add_insecure_port(FREE_PORT)
        server.start()
        try:
            yield f"127.0.0.1:{port}"
        finally:
            server.stop(None)


@contextmanager
def scripted_server(*scripts: Script) -> Iterator[ScriptedServer]:
    """Answers each call of `Solve` with the next script."""
    scripted = ScriptedServer(iter(scripts))
    with serving(partial(add_SchedulerServiceServicer_to_server, scripted)) as scripted.address:
        yield scripted
