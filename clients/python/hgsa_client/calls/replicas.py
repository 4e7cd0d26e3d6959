"""The servers that a client calls, and how it connects to them."""

import itertools
import random
import re
from collections.abc import Callable, Sequence
from typing import Any, Generic
from urllib.parse import quote

import grpc

from hgsa_client.calls.addresses import is_loopback, read_addresses, refuse_plaintext_token
from hgsa_client.calls.attempts import Attempts
from hgsa_client.calls.channels import Channel, Channels
from hgsa_client.calls.tls import Tls, credentials
from hgsa_client.errors import InputError

_HEADER_VALUE = re.compile(r"[!-~]+")

_CHANNEL_OPTIONS: dict[str, int | str] = {
    "grpc.lb_policy_name": "round_robin",  # for a name that resolves to many replicas
    "grpc.service_config_disable_resolution": 1,
    "grpc.dns_min_time_between_resolutions_ms": 1_000,
    "grpc.max_receive_message_length": -1,  # the server's limit is the one that counts
    "grpc.use_local_subchannel_pool": 1,
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1_000,
    "grpc.min_reconnect_backoff_ms": 5_000,  # despite its name, the time allowed to connect
    # A replica whose host vanishes closes no connection. Only pings find that out.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 10_000,
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.http2.max_pings_without_data": 0,
}


class Replicas(Generic[Channel]):
    """A channel to each address. Successive calls start at successive addresses."""

    def __init__(
        self,
        servers: str | Sequence[str],
        token: str | None,
        tls: Tls | None,
        patience: float | None,
        allow_plaintext_token: bool,
        open_plain: Callable[[str, Any], Channel],
        open_secure: Callable[[str, Any, Any], Channel],
        close: Callable[[Channel], object],
    ) -> None:
        if patience is not None and not patience >= 0:
            raise InputError(f"patience must be 0 seconds or more, not {patience}")
        self.patience = patience
        self._token = None if token is None else _header_value("the token", token)
        self.addresses = read_addresses(servers)
        if token is not None and tls is None and not allow_plaintext_token:
            refuse_plaintext_token(self.addresses)
        # A random first turn spreads the calls of many short-lived clients too.
        self._turns = itertools.count(random.SystemRandom().randrange(len(self.addresses)))
        self._tls = tls
        self._secret = secret = None if tls is None else credentials(tls)

        def open_channel(address: str) -> Channel:
            target, options = f"dns:///{address}", _options(address, tls)
            if secret is None:
                return open_plain(target, options)
            return open_secure(target, secret, options)

        self.channels = Channels(self.addresses, open_channel, close)

    def pinned_channel(self, address: str, ip_address: str) -> grpc.Channel:
        """A new blocking channel to one replica behind `address`, for the caller to close."""
        # The certificate is still checked against the name, and a proxy would not know our DNS.
        pinned = {"grpc.default_authority": address, "grpc.enable_http_proxy": 0}
        if self._tls is not None and self._tls.server_name:
            pinned["grpc.default_authority"] = self._tls.server_name
        options = list((dict(_options(address, self._tls)) | pinned).items())
        target = f"{'ipv6' if ip_address.startswith('[') else 'ipv4'}:{quote(ip_address, ':[]')}"
        if self._secret is None:
            return grpc.insecure_channel(target, options)
        return grpc.secure_channel(target, self._secret, options)

    @property
    def is_closed(self) -> bool:
        return self.channels.are_released

    def attempts(self, timeout: float | None, request_id: str | None = None) -> Attempts:
        """Begin one call."""
        if request_id is None:
            request_id = f"{random.SystemRandom().getrandbits(64):016x}"
        metadata = [("x-request-id", _header_value("request_id", request_id))]
        if self._token is not None:
            metadata.append(("authorization", f"Bearer {self._token}"))
        first = next(self._turns) % len(self.addresses)
        order = self.addresses[first:] + self.addresses[:first]
        return Attempts(order, tuple(metadata), timeout, self.patience)


def _options(address: str, tls: Tls | None) -> list[tuple[str, int | str]]:
    options = dict(_CHANNEL_OPTIONS)
    if is_loopback(address):
        options["grpc.enable_http_proxy"] = 0  # a proxy's loopback is not ours
    if tls is not None and tls.server_name:
        options["grpc.ssl_target_name_override"] = tls.server_name
    return list(options.items())


def _header_value(name: str, value: str) -> str:
    if not _HEADER_VALUE.fullmatch(value):
        raise InputError(f"{name} must be one word of printable ASCII")
    return value
