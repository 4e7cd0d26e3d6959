"""Bearer tokens. A call without one is refused on its headers, before its request is read."""

import codecs
import hashlib
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import grpc

from hgsa_service import refusals
from hgsa_service.calls.records import CallRecord, Metadata
from hgsa_service.calls.timing import Timing
from hgsa_service.security.watched import Watched, read_secret
from hgsa_service.telemetry.metrics import METHODS, QUEUE_METHODS, Metrics

_OPEN_TO_ALL = "/grpc.health.v1.Health/"  # probes and load balancers carry no token
_COUNTED = {f"/hgsa.v1.SchedulerService/{method}": method for method in METHODS + QUEUE_METHODS}


class Tokens:
    """The tokens in a file, one a line. Only digests are compared, so timing reveals nothing."""

    def __init__(self, path: Path) -> None:
        self._digests = Watched([path], lambda: _read_digests(path))
        if not self._digests.current():  # later on, emptying the file is a way to revoke all
            raise ValueError(f"{path} holds no token")

    def accept(self, token: str) -> bool:
        return hashlib.sha256(token.encode(errors="replace")).digest() in self._digests.current()


def token_in(metadata: Metadata) -> str:
    offered = (str(value) for key, value in metadata or () if key == "authorization")
    scheme, _, token = next(offered, "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def _read_digests(path: Path) -> set[bytes]:
    digests = set()
    for number, line in enumerate(read_secret(path).removeprefix(codecs.BOM_UTF8).splitlines(), 1):
        if token := line.strip():
            if not all(0x21 <= byte <= 0x7E for byte in token):
                raise ValueError(f"{path}, line {number}: a token is ASCII, with no space in it")
            digests.add(hashlib.sha256(token).digest())
    return digests


class TokenGate(grpc.aio.ServerInterceptor):
    """Guards every service but health."""

    def __init__(self, tokens: Tokens, metrics: Metrics) -> None:
        self._tokens = tokens
        self._metrics = metrics

    def admits(self, metadata: Metadata) -> bool:
        return self._tokens.accept(token_in(metadata))

    async def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], Awaitable[Any]],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> Any:
        path, metadata = handler_call_details.method, handler_call_details.invocation_metadata
        if path.startswith(_OPEN_TO_ALL) or self.admits(metadata):
            return await continuation(handler_call_details)
        refusal = refusals.unauthenticated()
        if method := _COUNTED.get(path):
            record = CallRecord(method, self._metrics, Timing.starting_now(None), metadata)
            record.ended(refusal.code, refusal.reason)

        async def refuse(_requests: object, context: grpc.aio.ServicerContext[Any, Any]) -> None:
            refusal.end_call(context)

        return grpc.stream_stream_rpc_method_handler(refuse)
