"""The options of a solve, and the request that they make."""

from collections.abc import Mapping
from datetime import timedelta
from typing import TypedDict

from google.protobuf.message import Message

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import HgsaParameters, Replan, SolveRequest
from hgsa_client.errors import InputError

_IN_SECONDS = ("time_limit", "progress_interval")
_LEAST_INTERVAL = 0.05
_INTERVAL_PER_OPERATION = 25e-6


class SolveOptions(TypedDict, total=False):
    """The keyword arguments of `solve`, `stream`, `replan` and `submit`. None means the default.

    Attributes:
        time_limit: Seconds to search, from when a replica takes the call.
        timeout: Seconds for the whole call, waiting for a replica included. The server ends
            its search early enough to answer within it.
        max_generations: The number of the last generation.
        seed: With `max_generations`, makes the solve repeatable.
        parameters: Settings of the algorithm.
        initial_schedule: A plan to start from, in the problem's ticks.
        change_cost: What each change to `initial_schedule` must gain, in units of the objective.
        frozen_until: What `initial_schedule` starts before this tick keeps its machine and order.
        replan: The plan in force and the news since. The two above are then about that plan.
        stream_schedules: Whether progress carries each new best schedule.
        progress_interval: The least seconds between two progress messages.
        request_id: Names the call in the log of every replica that it reaches.
    """

    time_limit: float | None
    timeout: float | None
    max_generations: int | None
    seed: int | None
    parameters: HgsaParameters | None
    initial_schedule: Schedule | None
    change_cost: int | None
    frozen_until: int | None
    replan: Replan | None
    stream_schedules: bool
    progress_interval: float | None
    request_id: str | None


def solve_request(problem: Problem, options: SolveOptions) -> SolveRequest:
    if unknown := sorted(options.keys() - SolveOptions.__annotations__.keys()):
        raise TypeError(f"unknown solve option {unknown[0]!r}")
    request = SolveRequest(
        problem=problem,
        parameters=options.get("parameters"),
        initial_schedule=options.get("initial_schedule"),
        replan=options.get("replan"),
        stream_schedules=True,  # another replica can only carry on from a schedule that we hold
    )
    numbers = "max_generations", "seed", "change_cost", "frozen_until", *_IN_SECONDS
    fill_in(request, options, *numbers)
    return request


def fill_in(request: Message, options: Mapping[str, object], *names: str) -> None:
    """Set these numbers of a request, where the options have them."""
    for name in names:
        value = options.get(name)
        try:
            if isinstance(value, int | float) and name in _IN_SECONDS:
                getattr(request, name).FromTimedelta(timedelta(seconds=value))
            elif value is not None:
                setattr(request, name, value)
        except (ValueError, OverflowError) as error:
            raise InputError(f"{name} cannot be {value}") from error


def watching_interval(problem: Problem) -> float:
    """A `progress_interval` for a screen. Each new best is a whole schedule, so size slows it."""
    operations = sum(len(product.operations) for product in problem.products)
    return max(_LEAST_INTERVAL, operations * _INTERVAL_PER_OPERATION)
