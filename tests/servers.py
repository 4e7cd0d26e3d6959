"""Real servers on loopback sockets, in this process or in one of their own."""

import asyncio
import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import trustme
from prometheus_client.parser import text_string_to_metric_families

from hgsa_service.process.server import Shutdown, serve
from hgsa_service.process.settings import Settings

PATIENCE = 240  # seconds; enough for a cold compile on a busy machine
FREE_PORT = "127.0.0.1:0"

Value = TypeVar("Value")


def wait_until(condition: Callable[[], Value | None], timeout: float = 60) -> Value:
    """Poll until the condition gives something true, and return that."""
    give_up = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < give_up, f"waited {timeout} s in vain"
        time.sleep(0.01)
    return value


@dataclass
class Server:
    address: str
    metrics_address: str

    def get(self, path: str) -> str:
        """The body of a page on the metrics port. Any status but 200 raises `HTTPError`."""
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://{self.metrics_address}{path}", timeout=60) as reply:
            return str(reply.read().decode())

    def metric(self, name: str, **labels: str) -> float:
        """The sum of the samples that have these labels."""
        values = [
            sample.value
            for family in text_string_to_metric_families(self.get("/metrics"))
            for sample in family.samples
            if sample.name == name and labels.items() <= sample.labels.items()
        ]
        assert values, f"there is no metric {name} with {labels}"
        return sum(values)

    def wait_for_metric(self, name: str, value: float, **labels: str) -> None:
        wait_until(lambda: self.metric(name, **labels) == value)


@dataclass
class ThreadServer(Server):
    shut_down: Callable[[], None]  # like SIGTERM
    wait_until_stopped: Callable[[], None]


@contextmanager
def running_server(**settings: Any) -> Iterator[ThreadServer]:
    """A server in this process. The keywords are fields of `Settings`."""
    defaults: dict[str, Any] = {"listen": FREE_PORT, "metrics_listen": FREE_PORT}
    settings = defaults | {"threads": 1, "max_solves": 8} | settings
    ready: Future[ThreadServer] = Future()

    async def run() -> None:
        loop, shutdown = asyncio.get_running_loop(), Shutdown()

        def shut_down() -> None:
            with suppress(RuntimeError):  # it has stopped already
                loop.call_soon_threadsafe(shutdown.request)

        def on_ready(grpc: object, http: object) -> None:
            ready.set_result(
                ThreadServer(str(grpc), str(http), shut_down, lambda: serving.result())
            )

        await serve(Settings(**settings), shutdown, on_ready)

    with ThreadPoolExecutor(1) as thread:
        serving = thread.submit(asyncio.run, run())
        wait_until(lambda: ready.done() or serving.done(), PATIENCE)
        if not ready.done():
            serving.result()
        server = ready.result()
        try:
            yield server
        finally:
            server.shut_down()
            server.shut_down()
            serving.result()


@dataclass
class ProcessServer(Server):
    process: subprocess.Popen[bytes]
    log_file: Path

    def logs(self) -> list[dict[str, Any]]:
        """Every whole line so far. One that is not JSON fails the test."""
        return [json.loads(line) for line in self.log_file.read_text().split("\n")[:-1]]

    def wait_for_log(self, event: str, timeout: float = 60) -> dict[str, Any]:
        def find() -> dict[str, Any] | None:
            exited = self.process.poll() is not None
            text = self.log_file.read_text()
            assert not exited or f'"{event}"' in text, f"the server exited:\n{text}"
            return next((line for line in self.logs() if line["event"] == event), None)

        return wait_until(find, timeout)

    def shut_down(self) -> None:
        self.process.terminate()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


@contextmanager
def server_process(*flags: str, env: Mapping[str, str] | None = None) -> Iterator[ProcessServer]:
    """`hgsa-server` with these flags, ready for calls. By default: one thread, and free ports."""
    defaults = {"HGSA_LISTEN": FREE_PORT, "HGSA_METRICS_LISTEN": FREE_PORT, "HGSA_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        log_file = Path(folder, "server.log")
        with log_file.open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "hgsa_service", *flags],
                env={**os.environ, **defaults, **(env or {})},
                stderr=log,
            )
        server = ProcessServer("", "", process, log_file)
        try:
            ready = server.wait_for_log("ready", PATIENCE)
            server.address = ready["listen"]
            server.metrics_address = ready.get("metrics_listen", "")
            yield server
        finally:
            server.kill()


@dataclass(frozen=True)
class Certificates:
    ca: Path
    server_cert: Path
    server_key: Path
    client_cert: Path
    client_key: Path


def write_certificates(folder: Path) -> Certificates:
    """A new authority, and what it issues to a server on loopback and to a client."""
    folder.mkdir(parents=True, exist_ok=True)
    authority = trustme.CA()
    server = authority.issue_cert("localhost", "127.0.0.1")
    client = authority.issue_cert("client.example")
    contents = {
        "ca": authority.cert_pem,
        "server_cert": server.cert_chain_pems[0],
        "server_key": server.private_key_pem,
        "client_cert": client.cert_chain_pems[0],
        "client_key": client.private_key_pem,
    }
    for name, pem in contents.items():
        pem.write_to_path(folder / f"{name}.pem")
    return Certificates(**{name: folder / f"{name}.pem" for name in contents})
