"""Reads a gRPC status: what to tell the user, and whether another try can help."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import grpc
from google.protobuf.message import DecodeError, Message
from google.rpc import error_details_pb2, status_pb2
from grpc import StatusCode

from hgsa_client.errors import (
    HgsaError,
    InputError,
    OverloadedError,
    ServiceError,
    SolveFailedError,
    UnavailableError,
    UnknownSolveError,
)
from hgsa_client.errors.refusals import refusal
from hgsa_client.text.wording import failure_sentence
from hgsa_shop.model.faults import Fault

Detail = TypeVar("Detail", bound=Message)

# A proxy that loses its replica mid-stream can only reset the stream. gRPC reports that under
# several codes, with these words.
_BROKEN_STREAM = ("rst_stream", "stream removed", "socket closed")

_NO_CONNECTION = ("to all backends failing", "failed to connect", "errors resolving")
_CONNECTION_CAUSES = {
    "connection refused": "the connection was refused",
    "certificate_verify_failed": "its certificate is not trusted",
    "hostname verification": "its certificate is for another name",
    "peer name": "its certificate is for another name",
    "handshake failed": "the TLS handshake failed",
    "errors resolving": "its name does not resolve",
    "timed out": "the connection timed out",
    "": "it closed the connection; check that both ends agree on TLS and client certificates",
}
_CAUSES_OF_FAILURE = (
    StatusCode.CANCELLED,
    StatusCode.ABORTED,
    StatusCode.INVALID_ARGUMENT,
    StatusCode.INTERNAL,
)


@dataclass(frozen=True)
class Failure:
    """Why one attempt failed. `retry_after` is in seconds, and None if retrying is useless."""

    error: HgsaError
    retry_after: float | None = None

    @property
    def is_deadline(self) -> bool:
        error = self.error
        return isinstance(error, ServiceError) and error.code is StatusCode.DEADLINE_EXCEEDED


def closed() -> ServiceError:
    return ServiceError("the client has been closed", StatusCode.CANCELLED)


def unavailable(sentence: str) -> Failure:
    return Failure(UnavailableError(sentence, StatusCode.UNAVAILABLE), retry_after=0.0)


def found_no_replica(error: grpc.RpcError) -> bool:
    text = error.details() or ""
    return error.code() is StatusCode.UNAVAILABLE and any(sign in text for sign in _NO_CONNECTION)


def read_failure(error: grpc.RpcError, address: str) -> Failure:
    code, text = error.code(), error.details() or ""
    if code is StatusCode.INVALID_ARGUMENT:
        return Failure(_refusal(error, text))
    if _found_no_plan(error):
        return Failure(ServiceError(text, code))  # the search has had its budget, so no retry
    if code is StatusCode.NOT_FOUND and _status(error):
        return Failure(UnknownSolveError(text, code))
    if code is StatusCode.ALREADY_EXISTS:
        cause = "this key was used for another request; give each request a key of its own"
        return Failure(ServiceError(cause, code))
    if "Channel closed!" in text:
        return Failure(closed())
    if code is StatusCode.RESOURCE_EXHAUSTED:
        # gRPC refuses an oversized message with the same code as overload, but without the hint.
        if hint := _detail(error, error_details_pb2.RetryInfo()):
            full = OverloadedError(f"the server at {address} is busy: {text}", code)
            return Failure(full, hint.retry_delay.ToTimedelta().total_seconds())
        if "larger than max" in text:
            return Failure(InputError(f"the request is past the server's message limit: {text}"))
    if found_no_replica(error):
        cause = next(said for sign, said in _CONNECTION_CAUSES.items() if sign in text.lower())
        return unavailable(f"cannot reach the server at {address}: {cause}")
    if code is StatusCode.UNAVAILABLE or any(sign in text.lower() for sign in _BROKEN_STREAM):
        return unavailable(f"the server at {address} is unavailable: {text}")
    what = {
        StatusCode.FAILED_PRECONDITION: "cannot do that",
        StatusCode.UNAUTHENTICATED: "did not accept the call",
        StatusCode.DEADLINE_EXCEEDED: "did not answer before the timeout",
        StatusCode.UNIMPLEMENTED: "does not offer this call of the hgsa.v1 scheduler",
    }.get(code, f"failed with {code.name}")
    return Failure(ServiceError(f"the server at {address} {what}: {text}", code))


def solve_failure(error: grpc.RpcError) -> SolveFailedError | None:
    """For the end of a followed solve. gRPC uses these codes too, but never with a status."""
    if _found_no_plan(error) or (error.code() in _CAUSES_OF_FAILURE and _status(error)):
        return SolveFailedError(failure_sentence(error.details() or ""), error.code())
    return None


def _found_no_plan(error: grpc.RpcError) -> bool:
    info = _detail(error, error_details_pb2.ErrorInfo())
    return info is not None and info.reason == "NO_PLAN_FOUND"


def _refusal(error: grpc.RpcError, text: str) -> InputError:
    listed = _detail(error, error_details_pb2.BadRequest())
    if listed is None or not listed.field_violations:
        return InputError(text)
    faults = [Fault(fault.field, fault.description) for fault in listed.field_violations]
    info = _detail(error, error_details_pb2.ErrorInfo())
    omitted = info.metadata.get("omitted_faults", "") if info else ""
    return refusal(faults, int(omitted) if omitted.isdecimal() else 0)


def _detail(error: grpc.RpcError, detail: Detail) -> Detail | None:
    status = _status(error)
    with suppress(DecodeError):  # the code and the message still say what happened
        if status and any(packed.Unpack(detail) for packed in status.details):
            return detail
    return None


def _status(error: grpc.RpcError) -> Any:
    trailers: Any = error.trailing_metadata() or ()
    for key, value in trailers:
        if key == "grpc-status-details-bin":
            with suppress(DecodeError):
                return status_pb2.Status.FromString(value)
    return None
