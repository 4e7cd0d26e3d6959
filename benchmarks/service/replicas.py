"""Whether a second replica doubles the solves of a fixed amount of work."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

from benchmarks.service.rig import Rig
from hgsa.v1.scheduler_pb2 import HgsaParameters, SolveRequest
from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub

_SECONDS = 10


def measure(rig: Rig) -> None:
    request = SolveRequest(
        problem=rig.sample(400).message,
        max_generations=5,
        seed=1,
        parameters=HgsaParameters(population_size=8, annealing_moves=25),
    )

    def solves_a_second(stub: SchedulerServiceStub) -> float:
        began, solves = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - began) < _SECONDS * rig.scale:
            *_, last = stub.Solve(request)
            if last.result.generations != request.max_generations:
                raise SystemExit("a solve ended early, so the work is not fixed")
            solves += 1
        return solves / elapsed

    with ExitStack() as stack, ThreadPoolExecutor() as callers:
        stubs = [stack.enter_context(replace(rig, threads=1).server())[1] for _ in range(2)]
        # Two callers for each replica keep it busy between one solve and the next.
        one, two = (sum(callers.map(solves_a_second, 2 * stubs[:count])) for count in (1, 2))
    rig.page.table(
        "One-thread replicas, on solves of 400 operations and fixed work",
        ["replicas", "solves a second", "ratio"],
        [[1, f"{one:.2f}", "1.00"], [2, f"{two:.2f}", f"{two / one:.2f}"]],
    )
