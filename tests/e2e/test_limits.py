"""A server process with the default limits refuses what is just past each, and names it."""

import grpc
import pytest

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import SolveRequest
from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from tests.servers import server_process

MILLION = 1_000_000


def problem(*operations: dict, product_id: str = "P", machines=({"id": "m"},)) -> Problem:
    filled = [
        {"id": str(number), "machine_id": "m", "duration": 1, **fields}
        for number, fields in enumerate(operations or [{}])
    ]
    return Problem(machines=machines, products=[{"id": product_id, "operations": filled}])


# What the refusal must say, and the request.
PAST_THE_LIMIT = {
    "max_operations": lambda: {"problem": problem(*[{}] * 100_001)},
    "max_machines": lambda: {"problem": problem(machines=[{"id": str(n)} for n in range(10_001)])},
    "max_predecessors": lambda: {"problem": problem({"predecessor_ids": ["1"] * (MILLION + 1)})},
    "max_alternatives": lambda: {"problem": problem({"alternatives": [{}] * (MILLION + 1)})},
    "max_downtimes": lambda: {
        "problem": problem(machines=[{"id": "m", "downtime": [{}] * (MILLION + 1)}])
    },
    "max_id_length": lambda: {"problem": problem(product_id="x" * 257)},
    # Each row of the result would repeat an id of 1,024 bytes.
    "max_message_bytes": lambda: {"problem": problem(*[{}] * 70_000, product_id="🔩" * 256)},
    "2^53": lambda: {"problem": problem({"duration": 2**52}, {"duration": 2**52})},
    "max_time_limit": lambda: {"problem": problem(), "time_limit": {"seconds": 3601}},
    "max_population_operations": lambda: {
        "problem": problem(*[{}] * 2000),
        "parameters": {"population_size": 10_001},
    },
}


@pytest.fixture(scope="module")
def server():
    with server_process() as server:
        yield server


def refusal(server, request: SolveRequest) -> grpc.Call:
    """The status of a call that sends no message, and starts no search."""
    with grpc.insecure_channel(server.address) as channel, pytest.raises(grpc.RpcError) as caught:
        next(SchedulerServiceStub(channel).Solve(request, timeout=120))
    assert server.metric("hgsa_generations_total") == 0
    server.wait_for_metric("hgsa_running_solves", 0)
    return caught.value


@pytest.mark.parametrize("limit", PAST_THE_LIMIT)
def test_a_request_past_a_limit_is_refused_by_name(server, limit):
    status = refusal(server, SolveRequest(**PAST_THE_LIMIT[limit]()))
    assert status.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert limit in status.details()


def test_a_message_past_64_mib_is_refused_with_no_hint_to_retry(server):
    status = refusal(server, SolveRequest(problem={"name": "x" * 64 * 2**20}))
    assert status.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
    assert "grpc-retry-pushback-ms" not in dict(status.trailing_metadata())
