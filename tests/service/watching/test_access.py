"""Who may watch, how many, and for how long."""

from contextlib import ExitStack

import grpc
from google.rpc.error_details_pb2 import RetryInfo
from grpc import StatusCode

from hgsa.v1.scheduler_pb2 import STOP_REASON_SHUTDOWN
from tests.servers import running_server, write_certificates
from tests.service.calls import connect, detail, open_channel, refusal, solve, start_endless_solve
from tests.service.problems import hard_problem
from tests.service.watching.streams import SMALL_WINDOW, until, watch


def test_watching_is_off_by_default_and_the_refusal_names_the_flag():
    with running_server() as server, connect(server) as stub:
        error = refusal(lambda: next(watch(stub)), StatusCode.FAILED_PRECONDITION)
        assert "--allow-watch" in error.details()
        assert server.metric("hgsa_rejections_total", method="Watch", reason="watching_off") == 1
        assert server.metric("hgsa_watcher_capacity") == 0


def test_a_watcher_needs_a_token_for_as_long_as_it_watches(tmp_path):
    tokens = tmp_path / "tokens"
    tokens.write_text("wall\nmes\n")
    wall, mes = ([("authorization", f"Bearer {token}")] for token in ("wall", "mes"))
    with running_server(allow_watch=True, token_file=tokens) as server, connect(server) as stub:
        refusal(lambda: next(watch(stub)), StatusCode.UNAUTHENTICATED)
        stream = watch(stub, metadata=wall)
        solve(stub, metadata=mes)
        until(stream, "result")

        tokens.write_text("mes\n")
        refusal(lambda: next(stream), StatusCode.UNAUTHENTICATED)
        assert server.metric("hgsa_calls_total", method="Watch", code="UNAUTHENTICATED") == 2


def test_a_watcher_needs_a_certificate_under_mutual_tls(tmp_path):
    files = write_certificates(tmp_path)
    tls = {"tls_cert": files.server_cert, "tls_key": files.server_key, "tls_client_ca": files.ca}
    pems = [path.read_bytes() for path in (files.ca, files.client_key, files.client_cert)]
    with (
        running_server(allow_watch=True, **tls) as server,
        connect(server, grpc.ssl_channel_credentials(pems[0])) as stranger,
        connect(server, grpc.ssl_channel_credentials(*pems)) as known,
    ):
        refusal(lambda: next(watch(stranger)), StatusCode.UNAVAILABLE)
        stream = watch(known)
        solve(known)
        assert until(stream, "result")[-1].result.makespan == 7


def test_watchers_are_limited_and_counted_and_take_no_slot_from_a_solve(server, stub):
    streams = [watch(stub), watch(stub)]
    assert server.metric("hgsa_watchers") == server.metric("hgsa_watcher_capacity") == 2
    assert server.metric("hgsa_running_solves") == 0
    error = refusal(lambda: next(watch(stub)), StatusCode.RESOURCE_EXHAUSTED)
    assert "max_watchers" in error.details()
    assert detail(error, RetryInfo)

    streams.pop().cancel()
    server.wait_for_metric("hgsa_watchers", 1)
    streams.append(watch(stub))
    solve(stub)
    assert [until(each, "result")[-1].result.makespan for each in streams] == [7, 7]


def test_bytes_that_are_no_request_are_refused(server):
    with open_channel(server.address) as channel:
        call = channel.unary_stream("/hgsa.v1.SchedulerService/Watch")
        refusal(lambda: next(call(b"\xff")), StatusCode.INVALID_ARGUMENT)
    assert server.metric("hgsa_watchers") == 0


def test_a_watcher_sees_a_drain_to_its_end_and_a_new_one_is_turned_away():
    with running_server(allow_watch=True, shutdown_grace=600) as server, connect(server) as stub:
        stream, solving = watch(stub), start_endless_solve(stub)
        server.shut_down()
        server.wait_for_metric("hgsa_ready", 0)
        refusal(lambda: next(watch(stub)), StatusCode.UNAVAILABLE)

        server.shut_down()
        list(solving)
        assert until(stream, "result")[-1].result.stop_reason == STOP_REASON_SHUTDOWN
        assert "has shut down" in refusal(lambda: next(stream), StatusCode.UNAVAILABLE).details()


def test_neither_a_waiting_nor_a_stalled_watcher_holds_up_a_drain():
    with ExitStack() as callers, running_server(allow_watch=True, shutdown_grace=600) as server:
        stub = callers.enter_context(connect(server))
        stalled = watch(callers.enter_context(connect(server, **SMALL_WINDOW)))
        solve(stub, hard_problem(), max_generations=0)
        waiting = watch(stub)

        server.shut_down()  # only once: the grace would outlast this test
        refusal(lambda: next(waiting), StatusCode.UNAVAILABLE)
        server.wait_until_stopped()
        refusal(lambda: list(stalled), StatusCode.UNAVAILABLE)
