"""A network of a test's own. It has only loopback, so every address and port is the test's."""

import functools
import os
import socket
import socketserver
import struct
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ipaddress import ip_address

from tests.e2e.programs import ROOT, run

_INSIDE = "HGSA_TEST_HAS_OWN_NETWORK"
_SET_UP = 'ip link set lo up; mount --bind "$0" /etc/resolv.conf; exec "$@"'
_IP_VERSIONS = {1: 4, 28: 6}  # by record type: A and AAAA
_ANSWERED, _NO_SUCH_NAME = 0x8580, 0x8583
_SAME_NAME, _INTERNET = 0xC00C, 1


def in_own_network(test: Callable[..., None]) -> Callable[..., None]:
    """Runs the test in new network and mount namespaces, where `name_server` answers look-ups."""

    @functools.wraps(test)
    def run_inside(**arguments: object) -> None:
        if os.environ.get(_INSIDE):
            return test(**arguments)
        name = os.environ["PYTEST_CURRENT_TEST"].removesuffix(" (call)")
        # Proxies are out of reach from there.
        environment = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}
        with tempfile.NamedTemporaryFile("w") as resolver:
            print("nameserver 127.0.0.1", file=resolver, flush=True)
            run(
                *("unshare", "--net", "--mount", "sh", "-ec", _SET_UP, resolver.name),
                *(sys.executable, "-m", "pytest", "-q", "--tb=short", name),
                cwd=ROOT,
                env=environment | {_INSIDE: "1"},
            )
        return None

    return run_inside


@contextmanager
def name_server(name: str) -> Iterator[list[str]]:
    """Yields the addresses of `name`. With none it does not exist, like a Service with no pod."""
    assert os.environ.get(_INSIDE)
    addresses: list[str] = []

    class Handler(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            query, own_socket = self.request
            own_socket.sendto(_answer(query, name, list(addresses)), self.client_address)

    with socketserver.UDPServer(("127.0.0.1", socket.getservbyname("domain")), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield addresses
        finally:
            server.shutdown()


def _answer(query: bytes, name: str, addresses: list[str]) -> bytes:
    """RFC 1035, for one question."""
    end = query.index(0, 12)
    exists = addresses and query[13:end].lower() == name.encode()
    [kind] = struct.unpack_from("!H", query, end + 1)
    records = [
        struct.pack("!HHHIH", _SAME_NAME, kind, _INTERNET, 0, len(ip.packed)) + ip.packed
        for ip in map(ip_address, addresses if exists else [])
        if ip.version == _IP_VERSIONS.get(kind)
    ]
    counts = struct.pack("!5H", _ANSWERED if exists else _NO_SUCH_NAME, 1, len(records), 0, 0)
    return query[:2] + counts + query[12 : end + 5] + b"".join(records)
