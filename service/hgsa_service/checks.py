"""The work of `Check`."""

from hgsa.v1 import schedule_pb2, scheduler_pb2
from hgsa_service.cancellation import Checkpoint
from hgsa_service.messages.problems import read_problem
from hgsa_service.messages.requests import parse_request
from hgsa_service.messages.schedules import read_schedule
from hgsa_service.policy import Policy
from hgsa_solver import Violation, check_schedule, lower_bound

MAX_VIOLATIONS = 1000
_MAX_VIOLATION_BYTES = 2 * 2**20  # within the 4 MiB that a gRPC client accepts by default


def run_check(data: bytes, policy: Policy, checkpoint: Checkpoint) -> scheduler_pb2.CheckResponse:
    request = parse_request(scheduler_pb2.CheckRequest, data, policy.limits, checkpoint)
    instance = read_problem(request.problem, policy, checkpoint)
    rows = read_schedule(request.schedule, "schedule", policy.limits, checkpoint)
    response = scheduler_pb2.CheckResponse(
        lower_bound=lower_bound(instance, checkpoint),
        makespan=max((row.end for row in rows), default=0),
    )
    if request.HasField("schedule"):
        room = min(_MAX_VIOLATION_BYTES, policy.max_message_bytes // 2)
        for violation in check_schedule(instance.problem, rows, checkpoint):
            if room > 0 and len(response.violations) < MAX_VIOLATIONS:
                message = _to_message(violation)
                room -= message.ByteSize()
                if room > 0 or not response.violations:  # an empty list would mean a valid plan
                    response.violations.append(message)
                    continue
            response.omitted_violations += 1
    return response


def _to_message(violation: Violation) -> schedule_pb2.Violation:
    return schedule_pb2.Violation(
        kind=schedule_pb2.ViolationKind.Value(f"VIOLATION_KIND_{violation.kind.name}"),
        message=violation.message,
        operations=[
            schedule_pb2.OperationReference(product_id=product, operation_id=operation)
            for product, operation in violation.operations
        ],
        machine_id=violation.machine_id,
    )
