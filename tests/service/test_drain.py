from contextlib import ExitStack
from urllib.error import HTTPError

import pytest
from grpc import StatusCode
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from hgsa.v1 import scheduler_pb2
from tests.servers import running_server, wait_until
from tests.service.calls import (
    connect,
    endless_request,
    open_channel,
    refusal,
    solve,
    start_endless_solve,
)


def test_a_draining_replica_turns_work_away_while_its_solves_go_on():
    with (
        running_server(shutdown_grace=600) as server,
        connect(server) as stub,
        open_channel(server.address) as channel,
    ):
        health = HealthStub(channel).Watch(HealthCheckRequest(service="hgsa.v1.SchedulerService"))
        assert next(health).status == HealthCheckResponse.SERVING
        assert server.get("/readyz") == "ok\n"
        stream = start_endless_solve(stub)

        server.shut_down()
        assert next(health).status == HealthCheckResponse.NOT_SERVING
        with pytest.raises(HTTPError, match="503"):
            server.get("/readyz")
        assert server.get("/healthz") == "ok\n"
        refusal(lambda: solve(stub), StatusCode.UNAVAILABLE)
        refusal(lambda: stub.Check(scheduler_pb2.CheckRequest()), StatusCode.UNAVAILABLE)
        assert server.metric("hgsa_rejections_total", reason="draining") == 2
        assert server.metric("hgsa_running_solves") == 1

        server.shut_down()  # the second time ends the grace period
        assert list(stream)[-1].result.stop_reason == scheduler_pb2.STOP_REASON_SHUTDOWN


def test_a_solve_that_fits_in_the_grace_period_ends_as_it_would_have():
    with running_server(shutdown_grace=600) as server, connect(server) as stub:
        small = {"population_size": 4, "annealing_moves": 20}
        stream = start_endless_solve(stub, max_generations=30, parameters=small)
        server.shut_down()
        assert list(stream)[-1].result.stop_reason == scheduler_pb2.STOP_REASON_GENERATION_LIMIT


def test_a_stalled_reader_cannot_keep_a_replica_from_stopping(monkeypatch):
    monkeypatch.setattr("hgsa_service.replica._SECONDS_TO_SEND_RESULTS", 0.1)
    small_window = {"http2.bdp_probe": 0, "http2.lookahead_bytes": 1024}
    with ExitStack() as caller:
        with running_server(shutdown_grace=0) as server:
            stub = caller.enter_context(connect(server, **small_window))
            stream = stub.Solve(endless_request(stream_schedules=True))
            wait_until(lambda: server.metric("hgsa_generations_total"))
        refusal(lambda: list(stream), StatusCode.UNAVAILABLE)
