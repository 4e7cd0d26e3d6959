"""The replicas behind one server name."""

import socket
from collections.abc import Callable

from hgsa_client.calls.failures import Failure, unavailable
from hgsa_client.errors import UnavailableError
from hgsa_client.watching.follower import Follower


def resolve(server: str) -> set[str]:
    """Each IP address of a HOST:PORT, with the port. Empty if the name does not resolve."""
    host, _, port = server.rpartition(":")
    try:
        found = socket.getaddrinfo(host.strip("[]"), None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        return set()
    ips = (socket.getnameinfo(entry[4], socket.NI_NUMERICHOST)[0] for entry in found)
    return {f"[{ip}]:{port}" if ":" in ip else f"{ip}:{port}" for ip in ips}


class Name:
    """Keeps a follower for each address. One thread refreshes it, and any may read it."""

    def __init__(self, server: str, follow: Callable[[str, str], Follower]) -> None:
        self._server = server
        self._follow = follow
        self._followers: dict[str, Follower] | None = None  # replaced whole, never changed

    def refresh(self) -> None:
        addresses = resolve(self._server)
        followers = {each.address: each for each in self.followers() if each.thread.is_alive()}
        for address, follower in followers.items():
            follower.listed = address in addresses
        for address in addresses - followers.keys():
            followers[address] = self._follow(self._server, address)
        self._followers = followers

    def followers(self) -> list[Follower]:
        return list((self._followers or {}).values())

    def has_answered(self) -> bool:
        return self._followers is not None and all(each.answered for each in self.followers())

    def states(self) -> dict[str, Failure | None]:
        """The replicas that are watched, and why others are not."""
        if self._followers is None:
            return {}
        followers = [each for each in self.followers() if each.listed or each.failure is None]
        if not followers:
            cause = f"cannot reach the server at {self._server}: its name does not resolve"
            return {self._server: unavailable(cause)}
        answered = [each for each in followers if each.answered]
        # A name often has an IPv4 and an IPv6 address for a server that listens on only one.
        best = min(answered, key=_rank, default=None)
        return {
            each.address: each.failure
            for each in answered
            if not each.is_duplicate
            and (each.failure is None or (best and _is_ipv6(each) == _is_ipv6(best)))
        }


def _is_ipv6(follower: Follower) -> bool:
    return follower.address.startswith("[")


def _rank(follower: Follower) -> tuple[bool, bool, bool]:
    """Watched comes before refused, and refused before unreachable."""
    failure = follower.failure
    unreachable = failure is not None and isinstance(failure.error, UnavailableError)
    return failure is not None, unreachable, _is_ipv6(follower)
