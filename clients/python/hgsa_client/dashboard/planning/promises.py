"""A promise: its answer, and the cards that taking it would bring."""

from collections.abc import Callable
from copy import copy, deepcopy
from dataclasses import replace
from functools import partial

from hgsa.v1.scheduler_pb2 import Replan, Result, SolveRequest
from hgsa_client.advising.answers import sentences
from hgsa_client.client import Client
from hgsa_client.dashboard.cards.relay import Relay
from hgsa_client.dashboard.entries.applying import Applied
from hgsa_client.dashboard.entries.orders import with_due
from hgsa_client.dashboard.planning.replans import checked_options
from hgsa_client.dashboard.planning.titles import new_card
from hgsa_client.ticks.messages import times_in

Offers = dict[str, Callable[[], Relay]]


def promise(client: Client, applied: Applied, request_id: str) -> tuple[dict[str, object], Offers]:
    day, order = applied.day, applied.entered[0]["id"]
    options = checked_options(client, applied)
    with times_in(day.clock):
        answer = client.promise(
            day.problem,
            day.plan,
            order,
            replan=options["replan"],
            frozen_until=options.get("frozen_until"),
            time_limit=options.get("time_limit"),
            request_id=request_id,
        )
    ways = [("safe", answer.completion, answer.result, "")]
    if answer.HasField("rush"):
        ways.append(("rush", answer.rush.completion, answer.rush.result, ", and let others slip"))
    labels = [(name, f"Take it for {day.time(due)}{cost}") for name, due, _, cost in ways]
    offers: Offers = {
        name: partial(_taken, applied, options["replan"], due, result)
        for name, due, result, _ in ways
    }
    return {"sentences": sentences(answer, day.clock), "offers": labels}, offers


def _taken(applied: Applied, replan: Replan | None, due: int, found: Result) -> Relay:
    """The plan that keeps the promise, with the order due then, so that later replans keep it."""
    day, asked = copy(applied.day), applied.entered[0]
    day.problem, order = deepcopy(day.problem), with_due(day, asked, due)
    next(it for it in day.problem.products if it.id == order["id"]).due_time = due
    entries = tuple(order if it is asked else it for it in applied.basis.entries)
    basis = replace(applied.basis, entries=entries)
    taken = applied._replace(day=day, basis=basis, entered=[order])
    relay = new_card(taken, f"promised for {day.time(due)}")
    relay.take_request(SolveRequest(problem=day.problem, replan=replan))
    relay.show(found, "The plan that keeps the promise.")
    return relay
