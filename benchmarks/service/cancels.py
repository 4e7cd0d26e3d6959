"""How soon a cancel frees its slot, at moments spread over every stage of a solve."""

import time
from datetime import datetime

from benchmarks.service.rig import Rig, median_and_worst
from hgsa.v1.scheduler_pb2 import SolveRequest
from hgsa_service.messages.durations import to_duration
from tests.servers import ProcessServer, wait_until

_CASES = [(500, 0.2, 10), (20_000, 1.2, 10), (100_000, 4, 6)]  # operations, latest cancel, calls


def measure(rig: Rig) -> None:
    rows = []
    with rig.server() as (server, stub):
        for operations, latest, calls in _CASES:
            problem, count = rig.sample(operations).message, rig.times(calls)
            limit = to_duration(60)
            request = SolveRequest(problem=problem, time_limit=limit, stream_schedules=True)
            seconds = []
            for number in range(count):
                name = f"{operations}-{number}"
                stream = stub.Solve(request, metadata=(("x-request-id", name),))
                time.sleep(latest * (number + 0.5) / count)
                cancelled = time.time()
                stream.cancel()
                time.sleep(0.1)  # polling sooner would compete with what is being timed
                seconds.append(_end_of(server, name) - cancelled)
            rows.append([f"{operations:,}", f"{count} in {latest:g} s", *median_and_worst(seconds)])
    header = ["operations", "moments tried", "median", "worst"]
    rig.page.table("From a cancel to its free slot", header, rows)


def _end_of(server: ProcessServer, request_id: str) -> float:
    """The server logs a solve's end after it has freed the slot."""
    wanted = {"event": "solve_ended", "request_id": request_id, "code": "CANCELLED"}.items()
    lines = wait_until(lambda: [line for line in server.logs() if wanted <= line.items()])
    return datetime.fromisoformat(lines[0]["timestamp"]).timestamp()
