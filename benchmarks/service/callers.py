"""The mixed callers of the overload benchmark. Each makes one call, and does not retry."""

import asyncio
import time
from dataclasses import dataclass, field

import grpc

from benchmarks.service.rig import Sample
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import SolveRequest, SolveResponse
from hgsa_service.messages.durations import to_duration

BUDGET = 0.8  # seconds
MAX_MESSAGE_BYTES = 4 * 2**20
_TOLERATED_LATENESS = 0.1
_SMALL_WINDOW = [("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)]

# Each kind's share of the calls, and the part of the budget for which it wants a slot.
KINDS = {
    "deadline only": (0.25, 1.0),
    "time limit": (0.25, 1.0),
    "stalled reader": (0.1, 1.0),
    "cancelled": (0.15, 0.5),
    "bad input": (0.15, 0.0),
    "too many operations": (0.05, 0.0),
    "oversized message": (0.05, 0.0),
}


@dataclass
class Outcome:
    kind: str
    status: str = "result"
    on_time: bool = False
    schedules: list[Schedule] = field(default_factory=list)


class Callers:
    def __init__(self, address: str, sample: Sample) -> None:
        self._address = address
        limit = to_duration(BUDGET)
        requests = {
            kind: SolveRequest(problem=sample.message, time_limit=limit, stream_schedules=True)
            for kind in KINDS
        }
        requests["deadline only"] = SolveRequest(problem=sample.message)
        requests["bad input"].problem.products[-1].operations[-1].machine_id = "no such machine"
        for _ in range(100_000):
            requests["too many operations"].problem.products[0].operations.add()
        requests["oversized message"].problem.name = "x" * MAX_MESSAGE_BYTES
        self._requests = {kind: request.SerializeToString() for kind, request in requests.items()}

    async def call(self, kind: str) -> Outcome:
        outcome, stalls = Outcome(kind), kind == "stalled reader"
        options = [("grpc.use_local_subchannel_pool", 1), *(_SMALL_WINDOW if stalls else [])]
        async with grpc.aio.insecure_channel(self._address, options) as channel:
            solve: grpc.aio.UnaryStreamMultiCallable[bytes, SolveResponse] = channel.unary_stream(
                "/hgsa.v1.SchedulerService/Solve", None, SolveResponse.FromString
            )
            began = time.perf_counter()
            stream = solve(self._requests[kind], timeout=BUDGET if kind == "deadline only" else 60)
            try:
                async for message in stream:
                    event = message.result if message.HasField("result") else message.progress
                    if event.HasField("schedule"):
                        outcome.schedules.append(event.schedule)
                    if kind == "cancelled":
                        await asyncio.sleep(BUDGET / 2)
                        stream.cancel()
                        outcome.status = "CANCELLED"
                        return outcome
                    if stalls and message.HasField("progress") and message.progress.generation == 0:
                        await asyncio.sleep(3 * BUDGET)
            except grpc.aio.AioRpcError as error:
                hinted = any(
                    key == "grpc-retry-pushback-ms" for key, _ in error.trailing_metadata()
                )
                outcome.status = "overloaded" if hinted else error.code().name
                return outcome
        # A reader that stalls cannot time its result, so there the server's own figure stands.
        by_server = message.result.elapsed.ToNanoseconds() / 1e9
        seconds = by_server if stalls else time.perf_counter() - began
        outcome.on_time = seconds <= BUDGET + _TOLERATED_LATENESS
        return outcome
