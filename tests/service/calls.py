"""Calls through the generated stub, as a client in any language would make them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

import grpc
import pytest
from grpc_status import rpc_status

from hgsa.v1.scheduler_pb2 import CheckRequest, SolveRequest
from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from tests.servers import Server
from tests.service.problems import hard_problem, tiny_problem


def open_channel(address: str, credentials=None, **options: int) -> grpc.Channel:
    """A connection of its own. The keywords are gRPC's channel options, without `grpc.`."""
    options = {"use_local_subchannel_pool": 1, "max_receive_message_length": 2**26} | options
    named = [(f"grpc.{name}", value) for name, value in options.items()]
    if credentials is None:
        return grpc.insecure_channel(address, named)
    return grpc.secure_channel(address, credentials, named)


@contextmanager
def connect(server: Server, credentials=None, **options: int) -> Iterator[SchedulerServiceStub]:
    with open_channel(server.address, credentials, **options) as channel:
        yield SchedulerServiceStub(channel)


def solve(stub, problem=None, *, metadata=None, timeout=None, **fields):
    """The progress messages and the result of a whole solve; by default, of the tiny problem."""
    request = SolveRequest(problem=tiny_problem() if problem is None else problem, **fields)
    *before, last = stub.Solve(request, metadata=metadata, timeout=timeout)
    assert [m.WhichOneof("event") for m in (*before, last)] == ["progress"] * len(before) + [
        "result"
    ]
    return [message.progress for message in before], last.result


def endless_request(**fields) -> SolveRequest:
    return SolveRequest(problem=hard_problem(), time_limit=timedelta(minutes=10), **fields)


def start_endless_solve(stub, **fields):
    """The stream of a solve whose search has begun, and goes on until something stops it."""
    stream = stub.Solve(endless_request(**fields))
    next(stream)
    return stream


def is_valid(stub, problem, schedule) -> bool:
    return not stub.Check(CheckRequest(problem=problem, schedule=schedule)).violations


def refusal(call: Callable[[], object], code: grpc.StatusCode) -> grpc.RpcError:
    with pytest.raises(grpc.RpcError) as caught:
        call()
    assert caught.value.code() == code, caught.value.details()
    return caught.value


def detail(error: grpc.RpcError, kind):
    """The status detail of this type, or None."""
    status, found = rpc_status.from_call(error), kind()
    return found if status and any(packed.Unpack(found) for packed in status.details) else None
