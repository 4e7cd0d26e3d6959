"""A replica as an operator runs it: with its security, probes and logs."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field

from hgsa_service.addresses import Address
from hgsa_service.process.flags import SettingError
from hgsa_service.process.settings import Settings
from hgsa_service.replica import Replica, running_replica
from hgsa_service.security.tls import server_credentials
from hgsa_service.security.tokens import TokenGate, Tokens
from hgsa_service.security.watched import Watched, read_secret
from hgsa_service.telemetry.events import log
from hgsa_service.telemetry.metrics import Metrics
from hgsa_service.telemetry.probes import serving_probes
from hgsa_solver import load_kernels


@dataclass
class Shutdown:
    """The first request starts the drain, and a second ends its grace period."""

    begun: asyncio.Event = field(default_factory=asyncio.Event)
    hurried: asyncio.Event = field(default_factory=asyncio.Event)

    def request(self) -> None:
        (self.hurried if self.begun.is_set() else self.begun).set()


async def serve(
    settings: Settings, shutdown: Shutdown, on_ready: Callable[[Address, Address | None], None]
) -> None:
    """Serve until a drain has ended. Whatever can stop the start is tried before the compiling."""
    policy, metrics = settings.policy(), Metrics()
    metrics.describe_process()
    credentials, gate = None, None
    try:
        if settings.tls_cert and settings.tls_key:
            files = settings.tls_cert, settings.tls_key, settings.tls_client_ca
            credentials = server_credentials(*files)
        if settings.token_file:
            gate = TokenGate(Tokens(settings.token_file), metrics)
        database = _database_url(settings)
    except ValueError as error:
        raise SettingError(error) from None

    replica: Replica | None = None
    with ExitStack() as stack:
        probes = settings.metrics_listen and stack.enter_context(
            serving_probes(
                settings.metrics_listen, metrics.registry, lambda: bool(replica and replica.ready)
            )
        )
        listen = settings.listen.on_this_host()
        listen.require_free()
        load_kernels(lambda: log("compiling"))
        running = running_replica(listen, policy, metrics, credentials, gate, database)
        async with running as (replica, address):
            on_ready(address, probes)
            if risk := exposure(settings):
                log("unprotected", logging.WARNING, listen=str(address), risk=risk)
            log(
                "ready",
                listen=str(address),
                metrics_listen=probes and str(probes),
                threads=policy.threads,
                max_solves=policy.max_solves,
                allow_watch=policy.allow_watch,
            )
            await shutdown.begun.wait()
            await replica.drain(shutdown.hurried)
    log("stopped")


def _database_url(settings: Settings) -> Callable[[], str] | None:
    """New connections get the file as it is at that moment, so a password can be rotated."""
    if not (settings.database or settings.database_file):
        return None
    from hgsa_service.queue.database import checked_url  # a server with no queue needs none of it

    if (path := settings.database_file) is not None:
        return Watched(
            [path], lambda: checked_url(read_secret(path).decode("utf-8-sig", "replace").strip())
        ).current
    url = checked_url(settings.database.get_secret_value() if settings.database else "")
    return lambda: url


def exposure(settings: Settings) -> str | None:
    """The risk to warn of, if the server listens beyond loopback without protection."""
    if settings.listen.is_loopback:
        return None
    if settings.allow_watch and not (settings.token_file or settings.tls_client_ca):
        return "anyone who can reach this port can watch every caller's orders; see --token-file"
    if settings.tls_cert:
        return None
    if settings.token_file:
        return "tokens and problems cross the network in the clear; see --tls-cert"
    return "anyone who can reach this port can use it; see --tls-cert and --token-file"
