"""What can be done with the answers, and with two plans, with no server."""

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.problem_pb2 import Problem
from hgsa_client.advising.asking import compare_request
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.ticks import Clock, in_clock

Advice = pb.PromiseResponse | pb.WhatIfResponse | pb.CompareResponse


def sentences(answer: Advice, clock: Clock | None = None) -> list[str]:
    """An answer's sentences, with dates in place of ticks. The first is the headline.

    The default `clock` is that of the answer's plan. A comparison has none, and stays in ticks.
    """
    if clock is None:
        clock = Clock() if isinstance(answer, pb.CompareResponse) else Clock.of(answer.result)
    return [in_clock(sentence, clock, in_days=True) for sentence in answer.sentences]


@as_input_errors()
def compare_plans(
    problem: Problem, before: pb.Result, after: pb.Result, changed: Problem | None = None
) -> pb.CompareResponse:
    """As `Client.compare`, in this process."""
    from hgsa_messages.comparisons import compare_results  # here, to keep start-up short

    return compare_results(compare_request(problem, before, after, changed))
