"""The work of `Check`."""

from hgsa.v1 import scheduler_pb2
from hgsa_messages.findings import (
    write_concession,
    write_objective,
    write_violation,
    write_warning,
)
from hgsa_service.messages.problems import admit_problem
from hgsa_service.messages.requests import parse_request
from hgsa_service.messages.result_size import refuse_oversized_result
from hgsa_service.messages.schedules import admit_schedule
from hgsa_service.policy import Policy
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.reporting.outcomes import objective_value, product_outcomes
from hgsa_shop.reporting.summary import concessions_used
from hgsa_shop.validation import validate
from hgsa_solver import check_schedule
from hgsa_solver.preparation import bounds

MAX_VIOLATIONS = 1000
_LARGEST_VALUE = 2**63 - 1  # a wild schedule can pass what validation allows
_MAX_VIOLATION_BYTES = 2 * 2**20  # within the 4 MiB that a gRPC client accepts by default


def run_check(data: bytes, policy: Policy, checkpoint: Checkpoint) -> scheduler_pb2.CheckResponse:
    request = parse_request(scheduler_pb2.CheckRequest, data, policy.limits, checkpoint)
    instance = validate(
        admit_problem(request.problem, policy, checkpoint), policy.limits, checkpoint
    )
    if conceded := [*map(write_concession, instance.concessions)]:
        most = policy.max_message_bytes
        refuse_oversized_result(request.problem, None, most, checkpoint, conceded)
    rows = admit_schedule(request.schedule, "schedule", policy.limits, checkpoint)
    problem, bound = instance.problem, bounds(instance, checkpoint)
    value = objective_value(problem, product_outcomes(problem, rows))
    response = scheduler_pb2.CheckResponse(
        lower_bound=bound.makespan,
        makespan=max((row.end for row in rows), default=0),
        objective=write_objective(instance.objective),
        objective_value=min(value, _LARGEST_VALUE),
        objective_bound=bound.value,
        concessions=map(write_concession, concessions_used(instance, rows)),
        warnings=map(write_warning, instance.warnings.listed),
        omitted_warnings=instance.warnings.omitted,
    )
    if request.HasField("schedule"):
        room = min(_MAX_VIOLATION_BYTES, policy.max_message_bytes // 2)
        for violation in check_schedule(
            problem, rows, checkpoint, concessions=instance.concessions
        ):
            if room > 0 and len(response.violations) < MAX_VIOLATIONS:
                message = write_violation(violation)
                room -= message.ByteSize()
                if room > 0 or not response.violations:  # an empty list would mean a valid plan
                    response.violations.append(message)
                    continue
            response.omitted_violations += 1
    return response
