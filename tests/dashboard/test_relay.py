"""Solves that a program relays."""

import pytest
from google.protobuf.json_format import Parse

from hgsa.v1.scheduler_pb2 import Result, SolveResponse
from hgsa_client import AsyncClient, HgsaError
from hgsa_client.dashboard import Dashboard
from tests.charts.plans import Row, one_cut, planned, shrink_fit
from tests.dashboard.visitor import Visitor
from tests.service.problems import tiny_problem

PROBLEM, RESULT = planned(Row("cut", "saw", 0, 10))
DONE = SolveResponse(result=RESULT)


@pytest.fixture
def dashboard():
    with Dashboard() as served:
        yield served


def test_responses_pass_through_unchanged(dashboard):
    responses = [one_cut(30), DONE]
    assert list(dashboard.relay(PROBLEM, responses)) == [one_cut(30), DONE]


def test_a_late_page_gets_the_whole_curve_and_the_newest_plan(dashboard):
    relayed = dashboard.relay(PROBLEM, [one_cut(40), one_cut(30), DONE])
    next(relayed)
    next(relayed).Clear()  # what the caller does with a response is their own affair
    with Visitor(dashboard.url) as late:
        [solve] = late.read()
    assert [best for _, best, _, _ in solve["curve"]] == [40, 30, 30]
    assert (solve["plan"]["end"], solve["phase"], solve["own"]) == ([30], "running", False)


def test_a_page_is_sent_only_what_has_changed(dashboard, visitor):
    unimproved = one_cut(40)
    unimproved.progress.ClearField("schedule")
    sent = []
    for _ in dashboard.relay(PROBLEM, [one_cut(40), unimproved, one_cut(30)]):
        changes = (solve for event in iter(visitor.read, None) for solve in event)
        sent.append("plan" in next(each for each in changes if "figures" in each))
    assert sent == [True, False, True]


@pytest.mark.parametrize(
    ("last_improvement", "standing"), [(50, "still improving"), (7, "best since generation 7")]
)
def test_a_running_search_is_not_said_to_have_stopped_improving(
    dashboard, visitor, last_improvement, standing
):
    response = one_cut(40)  # in generation 60
    response.progress.last_improvement = last_improvement
    relayed = dashboard.relay(PROBLEM, [response, DONE])
    next(relayed)
    solve = visitor.wait_for_plan()
    assert dict(solve["figures"])["Search"] == standing
    result = Parse(visitor.ask("GET", f"/solves/{solve['id']}/plan.json")[1], Result())
    assert result.last_improvement == last_improvement


def test_a_watcher_can_download_the_plan_so_far_but_cannot_stop_the_solve(dashboard, visitor):
    problem, _ = planned(Row("cut", "saw", 0, 10))
    problem.time_unit.FromSeconds(60)
    relayed = dashboard.relay(problem, [one_cut(40), DONE])
    next(relayed)
    solve_id = visitor.wait_for_plan()["id"]
    result = Parse(visitor.ask("GET", f"/solves/{solve_id}/plan.json")[1], Result())
    assert (result.makespan, result.time_unit.seconds) == (40, 60)
    assert visitor.ask("POST", f"/solves/{solve_id}/stop")[0] == 404


@pytest.mark.parametrize(
    ("error", "status"),
    [(HgsaError("it is busy"), "It is busy."), (KeyError("a secret"), "The solve failed.")],
)
def test_a_failure_reaches_both_the_caller_and_the_page(dashboard, visitor, error, status):
    def failing():
        yield one_cut(40)
        raise error

    with pytest.raises(type(error)):
        list(dashboard.relay(PROBLEM, failing()))
    solve = visitor.wait_for_end()
    assert (solve["phase"], solve["status"], solve["plan"]["end"]) == ("failed", status, [40])


def test_a_caller_who_leaves_early_does_not_leave_the_page_searching(dashboard, visitor):
    for _ in dashboard.relay(PROBLEM, [one_cut(40), DONE]):
        break
    assert visitor.wait_for_end()["status"] == "Stopped. This is the best plan found."


def test_the_stream_of_another_problem_is_said_to_be_so(dashboard, visitor):
    list(dashboard.relay(shrink_fit()[0], [DONE]))
    assert "lacks operation 'cut' of product 'gear'" in visitor.wait_for_end()["status"]


def test_a_new_solve_leaves_only_the_one_before_it_on_the_screen(dashboard):
    for name in ("first", "second", "third"):
        problem, _ = planned(Row("cut", "saw", 0, 10))
        problem.name = name
        list(dashboard.relay(problem, [DONE]))
    with Visitor(dashboard.url) as visitor:
        assert [solve["title"] for solve in visitor.read()] == ["second", "third"]


def test_closing_sends_the_last_state_first(dashboard, visitor):
    list(dashboard.relay(PROBLEM, [one_cut(40), DONE]))
    dashboard.close()
    assert visitor.wait_for_end()["plan"]["end"] == [10]


async def test_an_asyncio_stream_is_relayed(dashboard, visitor, server):
    problem = tiny_problem()
    async with AsyncClient(server.address) as client:
        responses = [each async for each in dashboard.relay_async(problem, client.stream(problem))]
    assert max(visitor.wait_for_end()["plan"]["end"]) == responses[-1].result.makespan == 7
