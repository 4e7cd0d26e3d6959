import threading

import pytest
from grpc import StatusCode

from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from hgsa_service import embedded_server
from tests.servers import Server
from tests.service.calls import connect, open_channel, refusal, solve, start_endless_solve


def test_it_serves_on_loopback_in_silence(capfd):
    with embedded_server(threads=1):
        capfd.readouterr()  # the first start may have had to compile
    with embedded_server(threads=1) as address, connect(Server(address, "")) as stub:
        assert address.startswith("127.0.0.1:")
        assert solve(stub)[1].makespan == 7
    assert capfd.readouterr() == ("", "")


def test_it_says_when_it_compiles(monkeypatch, capsys):
    monkeypatch.setattr("hgsa_solver.load_kernels", lambda on_compile: on_compile())
    with embedded_server(threads=1):
        assert "Compiling" in capsys.readouterr().err


def test_leaving_ends_the_running_solves_and_their_threads():
    before = set(threading.enumerate())
    with embedded_server(threads=1) as address:
        channel = open_channel(address)
        stream = start_endless_solve(SchedulerServiceStub(channel))
    assert not [t for t in set(threading.enumerate()) - before if t.name.startswith("hgsa")]
    with channel:
        refusal(lambda: list(stream), StatusCode.UNAVAILABLE)


def test_it_needs_a_thread():
    with pytest.raises(ValueError, match="at least 1"), embedded_server(threads=0):
        pass
