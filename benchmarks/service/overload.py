"""A thousand mixed calls, arriving at four times the rate that the slots can serve."""

import asyncio
import time
from collections import Counter
from random import Random

import grpc
import psutil
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks.service.callers import BUDGET, KINDS, MAX_MESSAGE_BYTES, Callers, Outcome
from benchmarks.service.rig import Rig, Sample, median_and_worst
from tests.servers import ProcessServer

_CALLS = 1000
_OVERLOAD = 4


def measure(rig: Rig) -> None:
    sample = rig.sample(400)
    with rig.server("--max-message-bytes", str(MAX_MESSAGE_BYTES)) as (server, _):
        outcomes, health, memory = asyncio.run(_flood(rig, server, sample))
        time.sleep(0.1)
        slots, faults = map(server.metric, ("hgsa_running_solves", "hgsa_internal_errors_total"))

    rows = []
    for kind in KINDS:
        statuses = Counter(outcome.status for outcome in outcomes if outcome.kind == kind)
        rows.append([kind, ", ".join(f"{n} {status}" for status, n in statuses.most_common())])
    title = f"{len(outcomes):,} mixed calls at {_OVERLOAD} times capacity"
    rig.page.table(title, ["caller", "outcomes"], rows)

    schedules = [schedule for outcome in outcomes for schedule in outcome.schedules]
    admitted = [o for o in outcomes if KINDS[o.kind][1] == 1 and o.status != "overloaded"]
    invalid = sum(not sample.accepts(schedule) for schedule in schedules)
    figures = {
        "invalid schedules": f"{invalid} of {len(schedules):,}",
        "admitted solves on time": f"{sum(o.on_time for o in admitted)} of {len(admitted)}",
        "slots still taken": f"{slots:.0f}",
        "internal errors": f"{faults:.0f}",
        "health check, median and worst": ", ".join(median_and_worst(health)),
        "memory after each fifth of the calls": ", ".join(f"{m / 1e6:.0f} MB" for m in memory),
    }
    rig.page.table("The server under that load", ["", "measured"], figures.items())
    rig.page.add(
        f"Each solve has 400 operations and {BUDGET} s. On time means within the deadline, or at "
        "most 0.1 s past the time limit. The message limit was lowered to 4 MiB."
    )


async def _flood(
    rig: Rig, server: ProcessServer, sample: Sample
) -> tuple[list[Outcome], list[float], list[int]]:
    callers, draw, count = Callers(server.address, sample), Random(rig.seed), rig.times(_CALLS)
    slot_seconds = BUDGET * sum(share * wanted for share, wanted in KINDS.values())
    rate = _OVERLOAD * server.metric("hgsa_solve_capacity") / slot_seconds
    kinds = draw.choices(list(KINDS), [share for share, _ in KINDS.values()], k=count)
    health: list[float] = []
    memory, calls = [], []
    async with asyncio.TaskGroup() as tasks:
        probing = tasks.create_task(_probe_health(server.address, health))
        due = time.perf_counter()
        for number, kind in enumerate(kinds, 1):
            due += draw.expovariate(rate)
            await asyncio.sleep(due - time.perf_counter())
            calls.append(tasks.create_task(callers.call(kind)))
            if number % max(1, count // 5) == 0:
                memory.append(psutil.Process(server.process.pid).memory_info().rss)
        outcomes = await asyncio.gather(*calls)
        probing.cancel()
    return outcomes, health, memory


async def _probe_health(address: str, seconds: list[float]) -> None:
    async with grpc.aio.insecure_channel(address) as channel:
        await channel.channel_ready()
        check = health_pb2_grpc.HealthStub(channel).Check  # type: ignore[attr-defined]
        while True:
            began = time.perf_counter()
            await check(health_pb2.HealthCheckRequest())
            seconds.append(time.perf_counter() - began)
            await asyncio.sleep(0.05)
