"""The work of `WhatIf`."""

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_messages.changed_news import replan_of_changed
from hgsa_messages.comparisons import (
    about_changed_problem,
    check_same_ticks,
    write_comparison,
)
from hgsa_messages.problems import optional
from hgsa_service.advising.searches import Searches, Visit
from hgsa_service.messages.requests import parse_request
from hgsa_service.messages.result_size import refuse_oversized_answer
from hgsa_service.messages.task import Task
from hgsa_shop.advising.sentences import what_if_sentences
from hgsa_shop.advising.what_if import what_if
from hgsa_shop.comparing.comparison import Planned, compare
from hgsa_shop.model.faults import fault

_USUAL_SECONDS = 4.0


def run_what_if(data: bytes, visit: Visit) -> pb.WhatIfResponse:
    policy, checkpoint = visit.workshop.policy, visit.checkpoint
    request = parse_request(pb.WhatIfRequest, data, policy.limits, checkpoint)
    searches = Searches(visit, request, _USUAL_SECONDS)
    if not request.HasField("replan"):
        raise fault("replan", "a what-if needs the plan in force, in replan")
    solve = pb.SolveRequest(
        problem=request.problem,
        replan=request.replan,
        change_cost=request.change_cost,
        frozen_until=optional(request, "frozen_until"),
    )
    usual = Task(solve, policy, checkpoint)
    solve.problem.CopyFrom(request.changed_problem)
    solve.replan.CopyFrom(
        replan_of_changed(request.replan, request.problem, request.changed_problem)
    )
    solve.change_cost = cost = usual.change_cost
    check_same_ticks(request.problem, request.changed_problem)
    with about_changed_problem():
        changed = Task(solve, policy, checkpoint)
    searches.begin(usual.old_plan, usual.frozen_until)
    old, new = what_if(usual.instance, changed.instance, usual.old_plan, cost, searches, checkpoint)

    before = Planned(usual.instance.problem, old.rows)
    found = compare(before, Planned(changed.instance.problem, new.rows), checkpoint)
    replan_alone = compare(before._replace(rows=usual.old_plan), before, checkpoint)
    response = pb.WhatIfResponse(
        comparison=write_comparison(found),
        result=searches.result(changed, new.rows),
        baseline=searches.result(usual, old.rows),
        sentences=what_if_sentences(found, replan_alone),
    )
    refuse_oversized_answer(response, policy.max_message_bytes)
    return response
