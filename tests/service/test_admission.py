import json
import threading
import time

import pytest
from google.rpc.error_details_pb2 import RetryInfo
from grpc import StatusCode
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from hgsa.v1.scheduler_pb2 import CheckRequest, SolveRequest
from hgsa_service.calls.admission import Slots, Stay
from hgsa_service.refusals import RefusalError
from tests.servers import running_server, wait_until
from tests.service.calls import (
    connect,
    detail,
    endless_request,
    open_channel,
    refusal,
    solve,
    start_endless_solve,
)
from tests.service.problems import hard_problem, tiny_problem


@pytest.fixture
def server():
    with running_server(max_solves=1, max_checks=1) as one_slot:
        yield one_slot


def start_upload(channel, method: str, done: threading.Event):
    """A call whose request does not come."""

    def requests():
        done.wait()
        yield from ()

    return channel.stream_stream(f"/hgsa.v1.SchedulerService/{method}")(requests())


def test_a_full_replica_refuses_with_a_retry_hint_and_stays_healthy(server, stub):
    _running = start_endless_solve(stub)
    error = refusal(lambda: solve(stub), StatusCode.RESOURCE_EXHAUSTED)
    assert detail(error, RetryInfo).retry_delay.ToMilliseconds() == 10_000  # the most
    assert dict(error.trailing_metadata())["grpc-retry-pushback-ms"] == "10000"
    assert server.metric("hgsa_rejections_total", reason="overloaded") == 1
    assert server.metric("hgsa_running_solves") == server.metric("hgsa_solve_capacity") == 1
    assert stub.Check(CheckRequest(problem=tiny_problem())).lower_bound == 7
    with open_channel(server.address) as channel:
        assert HealthStub(channel).Check(HealthCheckRequest()).status == HealthCheckResponse.SERVING


def test_the_hint_reaches_a_caller_that_is_still_uploading(stub):
    _running, large = start_endless_solve(stub), tiny_problem()
    large.name = "x" * 30_000_000
    assert detail(refusal(lambda: solve(stub, large), StatusCode.RESOURCE_EXHAUSTED), RetryInfo)


def test_grpcs_own_retry_policy_outlasts_a_running_solve(server, stub):
    policy = {
        "maxAttempts": 5,
        "initialBackoff": "600s",  # so only the server's pushback lets the test end
        "maxBackoff": "600s",
        "backoffMultiplier": 1,
        "retryableStatusCodes": ["RESOURCE_EXHAUSTED"],
    }
    config = json.dumps({"methodConfig": [{"name": [{}], "retryPolicy": policy}]})
    running = stub.Solve(SolveRequest(problem=hard_problem(), time_limit={"seconds": 3}))
    next(running)
    with connect(server, service_config=config) as retrying:
        assert solve(retrying, timeout=60)[1].makespan == 7
    assert server.metric("hgsa_rejections_total", reason="overloaded") > 0


def full_of(*stays: Stay, after: Stay | None = None) -> Slots:
    slots = Slots(len(stays), "max_solves", 100)
    if after:
        slots.take(after)
        slots.release(after)
    for stay in stays:
        slots.take(stay)
    return slots


@pytest.mark.parametrize(("dues", "pause"), [([5, 2], 1.1), ([5], 4.1), ([0.5], 0.25), ([99], 10)])
def test_the_pause_lasts_until_the_first_solve_is_due(dues, pause):
    assert full_of(*(Stay(0, due) for due in dues)).pause(now=1) == pytest.approx(pause)


def test_after_a_solve_that_ended_early_the_next_is_expected_to_until_it_does_not():
    now = time.monotonic()
    slots = full_of(Stay(0, due=9), after=Stay(now - 1, due=now + 600))
    assert 2 < slots.pause(now=0) < 9
    assert slots.pause(now=8) == pytest.approx(1.1)


def test_a_solve_whose_budget_is_not_known_yet_is_taken_to_be_like_the_last():
    now = time.monotonic()
    assert full_of(Stay(0), after=Stay(now - 3, due=now)).pause(now=0) > 3


def test_a_slot_is_free_by_the_time_that_its_result_arrives(stub):
    for _ in range(20):
        stream = stub.Solve(SolveRequest(problem=tiny_problem()))
        assert next(m for m in stream if m.HasField("result")).result.makespan == 7


def test_check_is_bounded_too(server, stub):
    done = threading.Event()
    with open_channel(server.address) as channel:
        _held = start_upload(channel, "Check", done)
        server.wait_for_metric("hgsa_running_checks", 1)
        error = refusal(lambda: stub.Check(CheckRequest()), StatusCode.RESOURCE_EXHAUSTED)
        done.set()
    assert detail(error, RetryInfo)
    server.wait_for_metric("hgsa_running_checks", 0)


def test_a_request_that_never_arrives_loses_its_slot():
    done = threading.Event()
    with running_server(upload_timeout=0.1) as server, open_channel(server.address) as channel:
        call = start_upload(channel, "Solve", done)
        assert (
            "upload_timeout" in refusal(lambda: list(call), StatusCode.DEADLINE_EXCEEDED).details()
        )
        done.set()
        assert server.metric("hgsa_running_solves") == 0


def test_a_call_that_ends_without_a_request_is_bad_input(server):
    with open_channel(server.address) as channel:
        call = channel.stream_stream("/hgsa.v1.SchedulerService/Solve")(iter(()))
        refusal(lambda: list(call), StatusCode.INVALID_ARGUMENT)


def test_a_cancel_stops_the_search_and_frees_its_slot(server, stub):
    start_endless_solve(stub).cancel()
    server.wait_for_metric("hgsa_calls_total", 1, method="Solve", code="CANCELLED")
    assert solve(stub)[1].makespan == 7


def test_a_cancel_stops_the_reading_of_a_large_problem(server, stub):
    request = endless_request()
    request.problem.CopyFrom(hard_problem(jobs=200, machines=250))
    stream = stub.Solve(request)
    server.wait_for_metric("hgsa_running_solves", 1)
    stream.cancel()
    server.wait_for_metric("hgsa_running_solves", 0)
    assert server.metric("hgsa_solves_total") == 0


def test_a_closed_connection_frees_its_slot(server):
    with connect(server) as stub:
        _running = start_endless_solve(stub)
    server.wait_for_metric("hgsa_running_solves", 0)
    assert server.metric("hgsa_internal_errors_total") == 0


def test_a_stalled_reader_holds_neither_the_search_nor_the_slot_and_gets_its_result(server):
    request = SolveRequest(
        problem=hard_problem(),
        max_generations=40,
        parameters={"population_size": 2, "annealing_moves": 5},
        stream_schedules=True,
    )
    with connect(server, **{"http2.bdp_probe": 0, "http2.lookahead_bytes": 1024}) as stub:
        stream = stub.Solve(request)
        server.wait_for_metric("hgsa_solves_total", 1)
        wait_until(lambda: server.metric("hgsa_running_solves") == 0)
        assert server.metric("hgsa_calls_total", code="OK") == 0  # so the stream is really blocked
        *_, newest, last = stream
    assert newest.progress.generation == last.result.generations == 40


def test_unread_answers_are_bounded():
    slots = Slots(capacity=2, setting="max_solves", max_message_bytes=100)
    slots.unread_bytes = 200
    with pytest.raises(RefusalError, match="have not read"):
        slots.take(Stay())
