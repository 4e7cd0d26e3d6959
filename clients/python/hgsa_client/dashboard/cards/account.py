"""What a card says of a replan: what it did, and what it took to be so."""

from copy import deepcopy

from hgsa.v1.scheduler_pb2 import Result, SolveRequest
from hgsa_client.dashboard.sentences import sentences, without_flags
from hgsa_client.replanning.account import replan_lines
from hgsa_client.replanning.replanned import compare, remarks
from hgsa_client.text.wording import Line
from hgsa_client.ticks import Clock
from hgsa_messages.ticks import schedule_for


def account(request: SolveRequest, result: Result, clock: Clock) -> list[Line]:
    previous = request.replan.plan_in_force
    new = compare(request.problem, previous, deepcopy(result))
    lines = replan_lines(request, schedule_for(request.problem, previous), new, clock)
    return [it._replace(text=without_flags(it.text)) for it in lines]


def assumed(result: Result, clock: Clock) -> list[Line]:
    said = [sentences(without_flags(it)) for it in remarks(result, clock)]
    more = [f"And {result.omitted_assumptions:,} more."] * bool(result.omitted_assumptions)
    return [Line("Assumed", "", said + more)] if said else []
