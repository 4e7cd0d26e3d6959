"""A what-if, as a card of its own from which the planner may go on."""

from dataclasses import replace

from hgsa.v1.scheduler_pb2 import ExtraWork, OrderChange, Result, SolveRequest
from hgsa_client.advising.answers import sentences
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.entries.applying import Applied, apply
from hgsa_client.dashboard.entries.basis import Basis
from hgsa_client.dashboard.entries.day import Day
from hgsa_client.dashboard.planning.replans import checked_options
from hgsa_client.dashboard.planning.titles import listed_lines, new_card
from hgsa_client.errors import InputError
from hgsa_client.replanning.asking import replan_options
from hgsa_client.text.wording import Line
from hgsa_client.ticks import finer
from hgsa_client.ticks.messages import times_in


def what_if(client: Client, basis: Basis, plan: Result, applied: Applied, request_id: str) -> Relay:
    """`applied` has the change, and `basis` and its `plan` are without it."""
    if not (applied.entered or applied.taken_back):
        raise InputError("add a change to try")
    day = applied.day
    options = checked_options(client, applied)
    unchanged = replace(applied.form, entries=(), taken_back=frozenset())
    usual = apply(basis, plan, unchanged, applied.basis.workbook, "what-if").day
    problem = finer(usual.problem, day.clock.tick) if day.clock.tick else usual.problem
    kept = {it.id for it in day.problem.products}
    reports = {key: it for key, it in usual.reports.items() if key[0] not in kept} | day.reports
    news = replan_options(problem, day.plan, day.now, options, **day.news() | {"progress": reports})
    with times_in(day.clock):
        answer = client.what_if(
            problem,
            day.plan,
            day.problem,
            replan=news["replan"],
            change_cost=options.get("change_cost"),
            frozen_until=options.get("frozen_until"),
            time_limit=options.get("time_limit"),
            request_id=request_id,
        )
    relay = new_card(applied, "what if", in_full=True)
    relay.take_request(SolveRequest(problem=day.problem, replan=options["replan"]))
    headline, *rest = sentences(answer, day.clock)
    lists = {
        "Gain": [_change(it, day) for it in answer.comparison.gains],
        "Lose": [_change(it, day) for it in answer.comparison.losses],
        "Extra hours": [_work(it, day) for it in answer.comparison.extra_work],
    }
    relay.lines += [Line("Answer", headline, rest), *listed_lines(lists)]
    relay.is_trial = True
    relay.show(answer.result, "Only a trial. To go ahead with it, plan on from this card.")
    return relay


def _work(work: ExtraWork, day: Day) -> str:
    who = ", ".join([work.machine_id, *work.resource_ids])
    return f"{day.span(work.start, work.end)}, {who}: {work.product_id} / {work.operation_id}"


def _change(order: OrderChange, day: Day) -> str:
    def fares(completion: int, tardiness: int) -> str:
        late = f" ({day.clock.format_span(tardiness)} late)" if tardiness else ""
        return day.time(completion) + late

    after = fares(order.completion_after, order.tardiness_after)
    before = fares(order.completion_before, order.tardiness_before)
    return f"{order.product_id}: {after}, instead of {before}"
