"""What Envoy does with a caller's time, with its own memory, and when a replica is lost."""

import re
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import grpc

from hgsa.v1.scheduler_pb2 import STOP_REASON_SHUTDOWN, SolveRequest
from hgsa_client import Client, ServiceError
from tests.client.calls.reports import result
from tests.e2e.manifests import render
from tests.e2e.programs import ROOT
from tests.e2e.proxy import running_envoy
from tests.scripted import scripted_server, serving
from tests.servers import running_server, server_process, wait_until
from tests.service.calls import connect, open_channel, refusal, solve, start_endless_solve
from tests.service.problems import hard_problem

MEBIBYTE = 2**20
LARGE_CALLS = 22
SIGNS_OF_SHEDDING = (
    "http_downstream_rq_overload_close",
    "envoy_overload_actions_reset_high_memory_stream_count",
)


def test_each_try_is_told_only_the_time_that_its_caller_has_left(tmp_path):
    slow_refusal = [lambda: time.sleep(2), grpc.StatusCode.UNAVAILABLE]
    with (
        scripted_server(slow_refusal, [result(0, 7)], [result(0, 7)]) as server,
        running_envoy([server], tmp_path) as envoy,
        connect(envoy, enable_retries=0) as stub,
    ):
        solve(stub, timeout=50)
        solve(stub)
    first, second, unlimited = server.seconds_left
    assert second < first - 1.5
    assert unlimited > 10**9


@contextmanager
def silent_replica():
    """Reads each request and keeps its caller waiting, as a busy replica does."""
    replica = SimpleNamespace(requests_read=[], may_answer=threading.Event())

    def answer(requests, _context):
        replica.requests_read.append(len(next(requests)))
        replica.may_answer.wait()
        yield b""

    methods = {"Solve": grpc.stream_stream_rpc_method_handler(answer)}
    handler = grpc.method_handlers_generic_handler("hgsa.v1.SchedulerService", methods)
    with serving(lambda server: server.add_generic_rpc_handlers([handler])) as replica.address:
        try:
            yield replica
        finally:
            replica.may_answer.set()


def test_large_requests_that_add_up_to_more_than_the_pods_memory_do_not_fill_it(tmp_path):
    [container] = render("envoy").pod("hgsa-envoy")["containers"]
    limit = int(container["resources"]["limits"]["memory"].removesuffix("Gi")) * 1024 * MEBIBYTE
    request = SolveRequest(problem={"name": "x" * 60 * MEBIBYTE}).SerializeToString()
    assert LARGE_CALLS * len(request) > limit

    def call(address: str) -> grpc.StatusCode:
        with open_channel(address, enable_retries=0) as channel:
            responses = channel.unary_stream("/hgsa.v1.SchedulerService/Solve")(request)
            with suppress(grpc.RpcError):
                list(responses)
            return responses.code()

    with (
        ThreadPoolExecutor(LARGE_CALLS) as callers,
        silent_replica() as replica,
        running_envoy([replica], tmp_path) as envoy,
    ):
        calls = [callers.submit(call, envoy.address) for _ in range(LARGE_CALLS)]
        wait_until(lambda: len(replica.requests_read) + sum(map(Future.done, calls)) >= len(calls))
        replica.may_answer.set()
        assert {each.result().name for each in calls} <= {"OK", "UNAVAILABLE", "INTERNAL"}
        status = Path(f"/proc/{envoy.process.pid}/status").read_text()
        assert int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) * 1024 < 0.9 * limit
        assert any(map(envoy.statistic, SIGNS_OF_SHEDDING))
        wait_until(lambda: call(envoy.address) == grpc.StatusCode.OK)


def test_a_replica_that_is_lost_mid_stream_has_a_code_that_the_manual_names(tmp_path):
    with (
        server_process() as server,
        running_envoy([server], tmp_path) as envoy,
        connect(envoy) as stub,
        Client(envoy.address, patience=0) as client,
        client.stream(hard_problem(), time_limit=200) as ours,
    ):
        plain = start_endless_solve(stub)
        next(ours)
        server.kill()
        lost = refusal(lambda: list(plain), grpc.StatusCode.INTERNAL)
        assert list(ours)[-1].result.stop_reason == STOP_REASON_SHUTDOWN
    # A fault in the server has the same code, and is told apart by its details.
    assert "grpc-status-details-bin" not in dict(lost.trailing_metadata())
    assert re.search(r"^\| `INTERNAL` without .* lost", (ROOT / "docs/api.md").read_text(), re.M)


def test_a_watcher_is_sent_to_the_replicas_themselves(tmp_path):
    with (
        running_server(allow_watch=True) as server,
        running_envoy([server], tmp_path) as envoy,
        Client(envoy.address) as client,
        client.watch() as stream,
    ):
        [error] = stream.replicas.values()
    assert isinstance(error, ServiceError)
    assert "hgsa-headless:50051" in str(error)
