"""The requests for a promise, a what-if, a comparison and an explanation."""

from collections.abc import Mapping
from typing import Any, TypedDict

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import Problem
from hgsa_client.calls.options import fill_in
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.replanning.asking import replan_message
from hgsa_client.ticks import Clock, finer
from hgsa_messages.ticks import in_ticks_of, memory_for


class AdviceOptions(TypedDict, total=False):
    """The keyword arguments of `promise` and `what_if`. `SolveOptions` explains the rest.

    Attributes:
        now: The tick up to which the plan has been carried out. Default: the plan's own.
        replan: The plan in force with all the news since, in place of the plan and `now`.
        time_limit: Seconds for all the searches together.
    """

    now: int | None
    replan: pb.Replan | None
    change_cost: int | None
    frozen_until: int | None
    time_limit: float | None
    seed: int | None
    timeout: float | None
    request_id: str | None


def promise_request(
    problem: Problem, plan: pb.Result, product_id: str, options: AdviceOptions
) -> pb.PromiseRequest:
    request = pb.PromiseRequest(problem=problem, product_id=product_id)
    _add_options(request, plan, options)
    return request


def what_if_request(
    problem: Problem, plan: pb.Result, changed: Problem, options: AdviceOptions
) -> pb.WhatIfRequest:
    request = pb.WhatIfRequest(problem=problem, changed_problem=_counted_like(problem, changed))
    _add_options(request, plan, options)
    request.replan.changes_are_free |= options.get("change_cost") == 0
    return request


def compare_request(
    problem: Problem, before: pb.Result, after: pb.Result, changed: Problem | None
) -> pb.CompareRequest:
    changed = None if changed is None else _counted_like(problem, changed)
    return pb.CompareRequest(problem=problem, before=before, after=after, changed_problem=changed)


@as_input_errors()
def explain_request(problem: Problem, result: pb.Result) -> pb.ExplainRequest:
    schedule, memory = in_ticks_of(problem, result)
    return pb.ExplainRequest(problem=problem, schedule=schedule, memory=memory)


@as_input_errors()
def now_of(problem: Problem, plan: pb.Result) -> int:
    """The latest moment that either of them knows to have come."""
    return max(memory_for(problem, plan).now, problem.earliest_start)


def _add_options(
    request: pb.PromiseRequest | pb.WhatIfRequest,
    plan: pb.Result,
    options: Mapping[str, Any],
) -> None:
    if unknown := sorted(options.keys() - AdviceOptions.__annotations__.keys()):
        raise TypeError(f"unknown option {unknown[0]!r}")
    if (replan := options.get("replan")) is None:
        now = now_of(request.problem, plan) if options.get("now") is None else options["now"]
        replan = replan_message(request.problem, plan, now)
    request.replan.CopyFrom(replan)
    fill_in(request, options, "time_limit", "seed", "frozen_until", "change_cost")


def _counted_like(problem: Problem, changed: Problem) -> Problem:
    tick = Clock.of(problem).tick
    return finer(changed, tick) if tick and Clock.of(changed).tick else changed
