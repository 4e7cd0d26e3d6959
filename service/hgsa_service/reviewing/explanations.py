"""The work of `Explain`."""

from typing import Any

from hgsa.v1 import scheduler_pb2
from hgsa_messages.plans import plan_as_made
from hgsa_service.messages.problems import admit_problem
from hgsa_service.messages.requests import parse_request
from hgsa_service.messages.result_size import refuse_oversized_answer
from hgsa_service.messages.schedules import admit_schedule
from hgsa_service.policy import Policy
from hgsa_shop.explaining.orders import order_reports
from hgsa_shop.explaining.report import MachineWait, OrderReport, ResourceWait
from hgsa_shop.explaining.sentences import Wording
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.validation import check_limits

_MOST_AHEAD = 10


def run_explain(
    data: bytes, policy: Policy, checkpoint: Checkpoint
) -> scheduler_pb2.ExplainResponse:
    request = parse_request(scheduler_pb2.ExplainRequest, data, policy.limits, checkpoint)
    problem = admit_problem(request.problem, policy, checkpoint)
    check_limits(problem, policy.limits, checkpoint)
    admit_schedule(request.schedule, "schedule", policy.limits, checkpoint)
    plan = plan_as_made(problem, request.schedule, request.memory, checkpoint)
    response = scheduler_pb2.ExplainResponse()
    for report in order_reports(plan, Wording()):
        checkpoint()
        response.orders.add(**report_fields(report))
    refuse_oversized_answer(response, policy.max_message_bytes)
    return response


def report_fields(report: OrderReport) -> dict[str, Any]:
    fields = report._asdict() | {
        "parts": report.parts._asdict(),
        "machine_waits": map(_write_wait, report.machine_waits),
        "load_waits": map(_write_wait, report.load_waits),
        "downtimes": map(_write_wait, report.downtimes),
        "resource_waits": map(_write_wait, report.resource_waits),
        "absences": map(_write_wait, report.absences),
        "off_shift": map(_write_wait, report.off_shift),
        "awaited": report.awaited and report.awaited._asdict(),
    }
    del fields["due_time"]
    return fields


def _write_wait(wait: MachineWait | ResourceWait) -> dict[str, object]:
    return wait._asdict() | {"behind": wait.behind[:_MOST_AHEAD]}
