"""`hgsa-server` as an operator runs it."""

import socket
import subprocess
import sys

import pytest
from grpc import StatusCode

from hgsa.v1 import scheduler_pb2
from tests.servers import PATIENCE, server_process
from tests.service.calls import connect, refusal, solve, start_endless_solve
from tests.service.problems import tiny_problem

TRACE = "0123456789abcdef0123456789abcdef"
INJECTED_BY_KUBERNETES = {"HGSA_PORT": "tcp://127.0.0.1:50051", "HGSA_SERVICE_HOST": "127.0.0.1"}


def failed_start(*flags: str) -> tuple[int, str]:
    command = [sys.executable, "-m", "hgsa_service", *flags]
    run = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    (line,) = run.stderr.splitlines()
    return run.returncode, line


def test_sigterm_gives_each_solve_its_best_schedule_and_exits_0():
    with (
        server_process("--shutdown-grace", "0.1", env=INJECTED_BY_KUBERNETES) as server,
        connect(server) as stub,
    ):
        streams = [start_endless_solve(stub) for _ in range(2)]
        server.shut_down()
        for stream in streams:
            result = list(stream)[-1].result
            assert result.stop_reason == scheduler_pb2.STOP_REASON_SHUTDOWN
            assert len(result.schedule.operations) == 18 * 18
        assert server.process.wait(PATIENCE) == 0
        events = [line["event"] for line in server.logs()]
    assert events[-4:] == ["draining", "solve_ended", "solve_ended", "stopped"]


def test_the_log_follows_a_solve_and_holds_no_problem_data_or_secret(tmp_path):
    (tmp_path / "tokens").write_text("open-sesame\n")
    metadata = [
        ("authorization", "Bearer open-sesame"),
        ("x-request-id", 'mes "42"'),
        ("traceparent", f"00-{TRACE}-0123456789abcdef-01"),
    ]
    bad = tiny_problem()
    bad.products[0].operations[0].machine_id = "laser"
    with (
        server_process("--token-file", str(tmp_path / "tokens")) as server,
        connect(server) as stub,
    ):
        refusal(lambda: solve(stub, bad, metadata=metadata), StatusCode.INVALID_ARGUMENT)
        request = scheduler_pb2.SolveRequest(problem=tiny_problem())
        solve_id = list(stub.Solve(request, metadata=metadata))[-1].solve_id
        started, ended = server.wait_for_log("solve_started"), server.wait_for_log("solve_ended")
        rejected, text = server.wait_for_log("call_rejected"), server.log_file.read_text()
    known = {"solve_id": solve_id, "request_id": 'mes "42"', "trace_id": TRACE, "operations": 3}
    assert known.items() <= started.items()
    assert (known | {"code": "OK", "stop_reason": "optimal"}).items() <= ended.items()
    assert {"seconds", "timestamp", "level"} <= ended.keys()
    assert rejected["reason"] == "invalid"
    assert not [word for word in ("sesame", "shaft", "laser", "lathe") if word in text]


def test_a_bad_setting_stops_the_start_with_one_line():
    assert failed_start("--threads", "0") == (
        2,
        "hgsa-server: --threads is '0': it must be greater than or equal to 1",
    )


def test_a_port_in_use_stops_the_start_with_one_line():
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        assert failed_start("--listen", address, "--metrics-listen", "off") == (
            1,
            f"hgsa-server: cannot listen on {address}: Address already in use",
        )


@pytest.mark.parametrize("heavy", ["numba", "grpc", "pydantic"])
def test_importing_the_package_is_light(heavy):
    code = f"import sys, hgsa_service; sys.exit({heavy!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
