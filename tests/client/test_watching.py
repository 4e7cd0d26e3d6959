"""`Client.watch`, with real replicas. Only the name server is made up."""

import socket
from contextlib import ExitStack

import pytest
from grpc import StatusCode

from hgsa_client import AsyncClient, Client, ServiceError, Tls, UnavailableError
from tests.servers import running_server, server_process, wait_until, write_certificates
from tests.service.calls import connect, solve, start_endless_solve
from tests.service.problems import tiny_problem
from tests.service.watching.streams import until


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr("hgsa_client.watching.fleet._SECONDS_BETWEEN_LOOKUPS", 0.02)
    monkeypatch.setattr("hgsa_client.watching.follower._RETRY_SECONDS", 0.02)
    monkeypatch.setattr("hgsa_client.watching.follower._RETRY_SECONDS_WHEN_REFUSED", 0.02)


@pytest.fixture
def ips(monkeypatch) -> list[str]:
    """The addresses to which the name `localhost` resolves."""
    listed, real = [], socket.getaddrinfo

    def resolve(host, *arguments, **options):
        if host != "localhost":
            return real(host, *arguments, **options)
        if not listed:
            raise socket.gaierror
        return [entry for ip in listed for entry in real(ip, *arguments, **options)]

    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    return listed


def port_of(server) -> str:
    return server.address.rpartition(":")[2]


def closed_port(ip: str, server) -> socket.socket:
    """The server's port on another address, held by a socket that refuses connections."""
    held = socket.socket(socket.AF_INET6 if ":" in ip else socket.AF_INET)
    held.bind((ip, int(port_of(server))))
    return held


def test_it_follows_the_replicas_behind_a_name_as_they_come_and_go(ips):
    with ExitStack() as stack:
        first = stack.enter_context(running_server(allow_watch=True, shutdown_grace=600))
        ips.append("127.0.0.1")
        client = stack.enter_context(Client(f"localhost:{port_of(first)}"))
        stream = stack.enter_context(client.watch())
        assert stream.replicas == {first.address: None}

        listen = f"127.0.0.2:{port_of(first)}"
        second = stack.enter_context(running_server(allow_watch=True, listen=listen))
        ips.append("127.0.0.2")
        wait_until(lambda: stream.replicas == {first.address: None, second.address: None})
        for replica in (first, second):
            _, result = solve(stack.enter_context(connect(replica)))
            assert until(stream, "result")[-1].result == result

        # Kubernetes takes a pod out of the name before its solves have ended.
        solving = start_endless_solve(stack.enter_context(connect(first)))
        stack.enter_context(closed_port("127.0.0.3", first))
        ips[:] = ["127.0.0.2", "127.0.0.3"]
        wait_until(lambda: len(stream.replicas) == 3)
        ips.pop()
        first.shut_down()
        first.shut_down()
        assert until(stream, "result")[-1].result == list(solving)[-1].result
        wait_until(lambda: stream.replicas == {second.address: None})


def test_a_solve_ends_when_its_replica_is_lost_and_a_new_replica_is_found():
    with (
        server_process("--allow-watch") as lost,
        Client(lost.address, patience=600) as client,
        client.watch() as stream,
        connect(lost) as stub,
    ):
        solving = start_endless_solve(stub)
        until(stream, "started")
        lost.kill()
        assert until(stream, "aborted")[-1].aborted.code == StatusCode.UNAVAILABLE.value[0]
        solving.cancel()
        with running_server(allow_watch=True, listen=lost.address) as new, connect(new) as stub:
            wait_until(lambda: stream.replicas == {new.address: None})
            solve(stub)
            assert next(stream).started.problem == tiny_problem()


def test_a_replica_with_two_addresses_is_watched_once(ips):
    ips.append("127.0.0.1")
    with running_server(allow_watch=True) as server, connect(server) as stub:
        servers = [server.address, f"localhost:{port_of(server)}"]
        with Client(servers) as client, client.watch() as stream:
            server.wait_for_metric("hgsa_watchers", 1)
            for seed in (1, 2):
                solve(stub, seed=seed)
                assert until(stream, "result")[-1].result.seed == seed
            assert stream.replicas == {server.address: None}


def test_an_ipv6_address_on_which_the_server_does_not_listen_is_no_fault(ips):
    ips.extend(["::1", "127.0.0.1"])
    with (
        running_server(allow_watch=True) as server,
        closed_port("::1", server),
        Client(f"localhost:{port_of(server)}") as client,
        client.watch() as stream,
    ):
        assert stream.replicas == {server.address: None}


def test_it_raises_if_watching_is_off_everywhere_and_goes_on_if_it_is_on_somewhere():
    with running_server() as off, running_server(allow_watch=True) as on, connect(on) as stub:
        with Client(off.address, patience=600) as client:
            with pytest.raises(ServiceError, match="--allow-watch") as caught:
                next(client.watch())
            assert caught.value.code == StatusCode.FAILED_PRECONDITION
        with Client([off.address, on.address], patience=0) as client, client.watch() as stream:
            solve(stub)
            until(stream, "result")
            assert "--allow-watch" in str(stream.replicas[off.address])


def test_it_raises_if_the_name_does_not_resolve(ips):
    with (
        Client("localhost:1", patience=0) as client,
        pytest.raises(UnavailableError, match="localhost:1: its name does not resolve"),
    ):
        next(client.watch())


@pytest.mark.parametrize(
    ("host", "server_name", "fault"),
    [
        ("localhost", None, None),
        ("127.0.0.2", "localhost", None),
        ("127.0.0.2", None, "for another name"),
    ],
)
def test_the_certificate_is_checked_against_the_name(ips, tmp_path, host, server_name, fault):
    files, tokens = write_certificates(tmp_path), tmp_path / "tokens"
    tokens.write_text("secret")
    ips.append("127.0.0.2")  # which is not on the certificate
    secured = {"tls_cert": files.server_cert, "tls_key": files.server_key, "token_file": tokens}
    tls = Tls(ca=files.ca, server_name=server_name)
    with (
        running_server(allow_watch=True, listen="127.0.0.2:0", **secured) as server,
        Client(f"{host}:{port_of(server)}", tls=tls, token="secret") as client,
        client.watch() as stream,
    ):
        [error] = stream.replicas.values()
        assert fault in str(error) if fault else error is None


def test_stopping_the_stream_or_closing_the_client_frees_the_slot():
    with running_server(allow_watch=True) as server, Client(server.address) as client:
        stopped, left_open = client.watch(), client.watch()
        server.wait_for_metric("hgsa_watchers", 2)
        stopped.stop()
        assert list(stopped) == []
        server.wait_for_metric("hgsa_watchers", 1)
        client.close()
        with pytest.raises(ServiceError, match="closed"):
            next(left_open)
        server.wait_for_metric("hgsa_watchers", 0)


async def test_the_asyncio_client_watches_too():
    with running_server(allow_watch=True) as server:
        async with AsyncClient(server.address) as client, client.watch() as stream:
            result = await client.solve(tiny_problem())
            async for response in stream:
                if response.HasField("result"):
                    stream.stop()
    assert response.result.schedule == result.schedule
