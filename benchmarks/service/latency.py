"""The time to the first message, and the server's memory, by the size of the problem."""

import re
import time
from datetime import timedelta
from pathlib import Path

from benchmarks.service.rig import Rig, median_and_worst
from hgsa.v1.scheduler_pb2 import SolveRequest

_CASES = [
    (500, 2, 10),
    (20_000, 5, 5),
    (100_000, 10, 1),
]  # operations, a whole solve's limit, calls


def measure(rig: Rig) -> None:
    rows = []
    for operations, time_limit, calls in _CASES:
        problem = rig.sample(operations).message
        row = [f"{operations:,}"]
        with rig.server() as (server, stub):
            for streamed in (False, True):
                seconds = []
                for _ in range(rig.times(calls)):
                    request = SolveRequest(problem=problem, stream_schedules=streamed)
                    began = time.perf_counter()
                    stream = stub.Solve(request)
                    next(stream)
                    seconds.append(time.perf_counter() - began)
                    stream.cancel()
                    server.wait_for_metric("hgsa_running_solves", 0)
                row += median_and_worst(seconds)
            request.time_limit.FromTimedelta(timedelta(seconds=time_limit * min(rig.scale, 1)))
            for _ in stub.Solve(request):
                pass
            rows.append([*row, _peak_memory(server.process.pid)])
    header = ["operations", "median", "worst", "with its schedule", "worst", "peak memory"]
    rig.page.table("The first progress message, and the server's memory", header, rows)
    rig.page.add("Each row has a new server. Its memory is the peak over these calls and a solve.")


def _peak_memory(process: int) -> str:
    status = Path(f"/proc/{process}/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return f"{int(found[1]) * 1024 / 1e6:,.0f} MB" if found else "measured on Linux only"
