"""What can go wrong. Each error reads as plain sentences, one a line."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import grpc

from hgsa_shop.model.faults import Fault


class HgsaError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(HgsaError):
    """A file, problem or option is wrong. Trying again will not help."""

    def __init__(self, message: str, faults: Iterable[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults)


class ServiceError(HgsaError):
    """A call failed for a reason other than its input."""

    def __init__(self, message: str, code: grpc.StatusCode = grpc.StatusCode.UNKNOWN) -> None:
        super().__init__(message)
        self.code = code


class OverloadedError(ServiceError):
    """Every replica stayed full for as long as the client kept trying."""


class UnavailableError(ServiceError):
    """No replica could be reached for as long as the client kept trying."""


class UnknownSolveError(ServiceError):
    """No stored solve has this id. It may have been deleted, or have expired."""


class SolveFailedError(ServiceError):
    """A stored solve has been given up. It keeps any plan that it had."""


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Begin any `InputError` with what it is about, such as a flag and its value."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from error
