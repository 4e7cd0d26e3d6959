"""Running the real programs that the end-to-end tests are made of."""

import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

from tests.servers import wait_until

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples/pumps.json"
RELEASES = {"0.1": "d7355b7", "0.2": "8d2ee21", "0.3": "e085c52"}


def run(*command: object, status: int | None = 0, **options) -> subprocess.CompletedProcess[str]:
    """Run a program to its end, and fail with its output unless it exits with `status`."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert status in (None, done.returncode), f"{command}\n{done.stdout}\n{done.stderr}"
    return done


@contextmanager
def in_background(*command: object, **options) -> Iterator[subprocess.Popen]:
    """Keep a program running. What it prints is shown if the test fails."""
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


def free_addresses(count: int) -> list[str]:
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    addresses = [f"127.0.0.1:{listener.getsockname()[1]}" for listener in sockets]
    for listener in sockets:
        listener.close()
    return addresses


def wait_until_ready(process: subprocess.Popen, url: str) -> None:
    def ready() -> bool:
        assert process.poll() is None, f"{process.args} ended before it was ready"
        try:
            return bool(fetch(url))
        except OSError:
            return False

    wait_until(ready)


def fetch(url: str) -> str:
    with urlopen(url, timeout=60) as response:
        return response.read().decode()
