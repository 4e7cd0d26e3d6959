"""What a `SolveRequest` says of how to search, and for how long."""

import secrets
from dataclasses import dataclass

from google.protobuf.duration_pb2 import Duration

from hgsa.v1 import scheduler_pb2
from hgsa_messages.streams import DEFAULT_TIME_LIMIT
from hgsa_service.messages.durations import read_seconds
from hgsa_service.messages.faults import over_limit
from hgsa_service.policy import Policy
from hgsa_shop.model.faults import fault
from hgsa_solver import Parameters

_SMALLEST_INDIVIDUAL = 1000  # in operations: an individual has a cost however small the problem


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """Checked, and with the defaults filled in. Times are seconds."""

    time_limit: float
    max_generations: int | None
    stop_when_stalled: bool
    seed: int
    parameters: Parameters
    stream_schedules: bool
    progress_interval: float


def read_options(request: scheduler_pb2.SolveRequest, policy: Policy) -> SearchOptions:
    generations = request.max_generations if request.HasField("max_generations") else None
    if generations is not None and generations < 0:
        raise fault("max_generations", f"max_generations must be 0 or more, not {generations}")
    interval = read_seconds(request.progress_interval, "progress_interval")
    if interval < 0:
        raise fault("progress_interval", f"progress_interval must be 0 or more, not {interval:g} s")
    return SearchOptions(
        time_limit=_read_time_limit(request, policy.max_time_limit),
        max_generations=generations,
        stop_when_stalled=generations is None and not request.HasField("time_limit"),
        # A drawn seed is short enough to retype, and exact in JavaScript.
        seed=request.seed if request.HasField("seed") else secrets.randbits(31),
        parameters=Parameters(**{f.name: value for f, value in request.parameters.ListFields()}),
        stream_schedules=request.stream_schedules,
        progress_interval=interval,
    )


def refuse_oversized_population(parameters: Parameters, operations: int, policy: Policy) -> None:
    most = policy.max_population_operations // max(operations, _SMALLEST_INDIVIDUAL)
    setting = f"max_population_operations, at {operations:,} operations"
    for name in ("population_size", "tournament_size"):
        size = getattr(parameters, name)
        if size != getattr(Parameters(), name) and size > most:
            raise over_limit(f"parameters.{name}", f"{name} is {size:,}", most, setting)


def _read_time_limit(request: scheduler_pb2.SolveRequest, most: float) -> float:
    if not request.HasField("time_limit"):
        return most if request.HasField("max_generations") else min(DEFAULT_TIME_LIMIT, most)
    return read_time_limit(request.time_limit, most)


def read_time_limit(limit: Duration, most: float) -> float:
    seconds = read_seconds(limit, "time_limit")
    if seconds <= 0:
        raise fault("time_limit", f"time_limit must be above 0, not {seconds:g} s")
    if seconds > most:
        raise over_limit("time_limit", f"time_limit is {seconds:,.16g} s", most, "max_time_limit")
    return seconds
