"""The HOST:PORT on which a server listens."""

import errno
import ipaddress
import os
import socket
from dataclasses import dataclass, replace
from typing import Self


class ListenError(Exception):
    """An address cannot be listened on."""


@dataclass(frozen=True)
class Address:
    """A host name or IP address, and a port. Port 0 stands for any free one."""

    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> Self:
        host, _, port = text.rpartition(":")
        bare = host.removeprefix("[").removesuffix("]")
        if not bare or (":" in bare and bare == host) or not port.isdecimal() or int(port) > 65535:
            raise ValueError("expected HOST:PORT, such as 127.0.0.1:50051 or [::]:50051")
        return cls(bare, int(port))

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    def on_this_host(self) -> Self:
        """`[::]` is every address of both IP versions, so without IPv6 it is every IPv4 one."""
        if self.host == "::" and not socket.has_dualstack_ipv6():
            return replace(self, host="0.0.0.0")
        return self

    def refusal(self, cause: Exception) -> ListenError:
        """Why this address cannot be listened on, in one line."""
        return ListenError(f"cannot listen on {self}: {getattr(cause, 'strerror', None) or cause}")

    def require_free(self) -> None:
        """Try the port, because gRPC gives no cause and is content with one address of several."""
        try:
            found = socket.getaddrinfo(self.host, self.port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError) as error:
            raise self.refusal(error) from error
        failures = []
        for family, kind, _, _, address in found:
            try:
                with socket.socket(family, kind) as trial:
                    if os.name == "posix":  # as gRPC does, so that a restart need not wait
                        trial.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                    trial.bind(address)
            except OSError as error:
                failures.append(error)
                if error.errno == errno.EADDRINUSE or len(failures) == len(found):
                    raise self.refusal(error) from error
