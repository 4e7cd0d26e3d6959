"""A search is held up here, as a crowded CPU would hold it up."""

import time

from grpc import StatusCode

from hgsa_service.solving import solve as solving
from hgsa_solver import search
from tests.servers import running_server, wait_until
from tests.service.calls import connect, refusal, solve
from tests.service.problems import hard_problem


def test_a_missed_deadline_makes_the_next_search_end_earlier(monkeypatch):
    budgets = []

    def held_up(instance, budget, **options):
        budgets.append(budget.deadline - time.monotonic())
        generations = search(instance, budget, **options)
        yield next(generations)
        wait_until(lambda: len(budgets) > 1 or time.monotonic() > budget.deadline + 1)
        yield from generations

    monkeypatch.setattr(solving, "search", held_up)
    with running_server() as server, connect(server) as stub:
        refusal(lambda: solve(stub, hard_problem(), timeout=2), StatusCode.DEADLINE_EXCEEDED)
        server.wait_for_metric("hgsa_deadline_overruns_total", 1)
        solve(stub, timeout=10)
    assert budgets[1] < 8.5  # with no lag to go by, it would be nearly 9.6
