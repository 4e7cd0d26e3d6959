"""The work of `Promise`."""

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_messages.problems import optional
from hgsa_service.advising.searches import Searches, Visit
from hgsa_service.messages.requests import parse_request
from hgsa_service.messages.result_size import refuse_oversized_answer
from hgsa_service.messages.schedules import admit_schedule
from hgsa_service.messages.task import Task
from hgsa_service.reviewing.explanations import report_fields
from hgsa_shop.advising.promise import promise
from hgsa_shop.advising.sentences import promise_sentences, what_holds
from hgsa_shop.model.faults import fault
from hgsa_shop.model.wording import ticks
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import NumberedShop

_USUAL_SECONDS = 2.0
_MOST_CHANGE_COST = 10**9


def run_promise(data: bytes, visit: Visit) -> pb.PromiseResponse:
    policy, checkpoint = visit.workshop.policy, visit.checkpoint
    request = parse_request(pb.PromiseRequest, data, policy.limits, checkpoint)
    searches = Searches(visit, request, _USUAL_SECONDS)
    admit_schedule(request.schedule, "schedule", policy.limits, checkpoint)
    task = Task(_as_solve(request), policy, checkpoint)
    searches.begin(task.old_plan, task.frozen_until)
    instance, name = task.instance, request.product_id
    cost, limits = request.change_cost, policy.limits
    answer = promise(instance, task.old_plan, name, searches, cost, limits, checkpoint)

    rows = answer.offer.found.rows
    result = searches.result(task, rows)
    report = what_holds(Plan(NumberedShop(instance.problem, checkpoint), rows, {}), name)
    response = pb.PromiseResponse(
        completion=answer.offer.completion,
        result=result,
        proven_earliest=answer.is_earliest,
        report=pb.OrderReport(**report_fields(report)),
        later_anyway=[pb.OrderChange(**it._asdict()) for it in answer.later_anyway],
        sentences=promise_sentences(answer, report, len(result.changes)),
    )
    if rush := answer.rush:
        response.rush.completion = rush.completion
        response.rush.result.CopyFrom(searches.result(task, rush.found.rows))
        response.rush.delays.extend(pb.OrderChange(**it._asdict()) for it in rush.delays)
    refuse_oversized_answer(response, policy.max_message_bytes)
    return response


def _as_solve(request: pb.PromiseRequest) -> pb.SolveRequest:
    solve = pb.SolveRequest(problem=request.problem, frozen_until=optional(request, "frozen_until"))
    if not 0 <= request.change_cost <= _MOST_CHANGE_COST:
        raise fault("change_cost", f"change_cost must be from 0 to {ticks(_MOST_CHANGE_COST)}")
    if request.HasField("schedule") == request.HasField("replan"):
        raise fault("schedule", "give the plan in force either as schedule or in replan")
    if request.HasField("replan"):
        solve.replan.CopyFrom(request.replan)
        solve.replan.changes_are_free = True
    else:
        solve.initial_schedule.CopyFrom(request.schedule)
    return solve
