"""Opens the dashboard's port."""

import logging
import socket
from ipaddress import ip_address

from hgsa_client.errors import HgsaError, InputError

log = logging.getLogger("hgsa_client")


def open_listener(listen: str) -> tuple[str, socket.socket]:
    """The host in `listen`, and a socket that already queues connections."""
    host, _, port = listen.rpartition(":")
    host = host.removeprefix("[").removesuffix("]")
    if not (host and port.isascii() and port.isdigit() and len(port) < 6 and int(port) < 65536):
        raise InputError(f"cannot listen on {listen!r}: give HOST:PORT, such as 127.0.0.1:8050")
    has_both_versions = host == "::" and socket.has_dualstack_ipv6()
    if host == "::" and not has_both_versions:
        host = "0.0.0.0"
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        address = socket.getaddrinfo(host, port, family, socket.SOCK_STREAM)[0][4]
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot listen on {listen!r}: there is no such host") from error
    try:
        listener = socket.create_server(address, family=family, dualstack_ipv6=has_both_versions)
    except OSError as error:
        # `os.strerror` does not know the socket errors of Windows.
        cause = str(error.strerror).partition(" (while attempting")[0]
        raise HgsaError(f"cannot listen on {listen}: {cause}") from error
    if not ip_address(address[0]).is_loopback:
        log.warning("The dashboard has no login: anyone who can reach %s can use it.", listen)
    return host, listener


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ip_address(host).is_unspecified:
        host = "::1" if ":" in host else "127.0.0.1"
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
