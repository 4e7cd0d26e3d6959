"""Whether a caller that sets only a gRPC deadline gets its result in time."""

import time

import grpc

from benchmarks.service.rig import Rig, median_and_worst
from hgsa.v1.scheduler_pb2 import SolveRequest

_CASES = [(400, 0.3, 20), (20_000, 2, 4), (100_000, 10, 1)]  # operations, deadline, calls


def measure(rig: Rig) -> None:
    rows = []
    with rig.server() as (_, stub):
        for operations, deadline, calls in _CASES:
            sample = rig.sample(operations)
            for streamed in (False, True):
                request = SolveRequest(problem=sample.message, stream_schedules=streamed)
                seconds = []
                for _ in range(rig.times(calls)):
                    began = time.perf_counter()
                    try:
                        *_, last = stub.Solve(request, timeout=deadline)
                    except grpc.RpcError as error:
                        if error.code() != grpc.StatusCode.DEADLINE_EXCEEDED:
                            raise
                        continue
                    seconds.append(time.perf_counter() - began)
                    if not sample.accepts(last.result.schedule):
                        raise SystemExit("the server sent an invalid schedule")
                case = [f"{operations:,}", f"{deadline:g} s", "yes" if streamed else "no"]
                in_time = f"{len(seconds)} of {rig.times(calls)}"
                rows.append([*case, in_time, *median_and_worst(seconds)])
    header = ["operations", "deadline", "schedules streamed", "results in time", "median", "latest"]
    rig.page.table("Calls with only a gRPC deadline", header, rows)
