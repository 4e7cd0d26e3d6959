"""The work of `Compare`."""

from hgsa.v1 import problem_pb2
from hgsa.v1 import scheduler_pb2 as pb
from hgsa_messages.comparisons import compare_results
from hgsa_service.messages.problems import admit_problem
from hgsa_service.messages.requests import parse_request
from hgsa_service.messages.result_size import refuse_oversized_answer
from hgsa_service.messages.schedules import admit_schedule
from hgsa_service.policy import Policy
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.problem import Problem
from hgsa_shop.validation import check_limits


def run_compare(data: bytes, policy: Policy, checkpoint: Checkpoint) -> pb.CompareResponse:
    def admitted(message: problem_pb2.Problem) -> Problem:
        problem = admit_problem(message, policy, checkpoint)
        check_limits(problem, policy.limits, checkpoint)
        return problem

    request = parse_request(pb.CompareRequest, data, policy.limits, checkpoint)
    for name, plan in ("before", request.before), ("after", request.after):
        admit_schedule(plan.schedule, f"{name}.schedule", policy.limits, checkpoint)
    response = compare_results(request, admitted, checkpoint)
    refuse_oversized_answer(response, policy.max_message_bytes)
    return response
