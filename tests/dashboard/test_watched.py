"""The solves of other callers, on real servers."""

from contextlib import ExitStack, contextmanager

import pytest
from google.protobuf.json_format import MessageToJson, Parse

from hgsa.v1.scheduler_pb2 import Result, SolveRequest
from hgsa_client import Client
from hgsa_client.dashboard import Dashboard
from hgsa_client.dashboard.cards import watched
from hgsa_client.dashboard.cards.relay import Relay
from tests.dashboard.visitor import Visitor
from tests.servers import running_server, wait_until
from tests.service.calls import connect, is_valid, solve, start_endless_solve
from tests.service.problems import hard_problem, tiny_problem


@contextmanager
def page_for(*servers):
    with (
        Client([each.address for each in servers]) as client,
        Dashboard(client=client, watch=client) as dashboard,
        Visitor(dashboard.url) as visitor,
    ):
        yield visitor


@pytest.fixture
def server():
    with running_server(allow_watch=True, shutdown_grace=0) as running:
        yield running


@pytest.fixture
def stub(server):
    with connect(server) as connected:
        yield connected


@pytest.fixture
def visitor(server):
    with page_for(server) as page:
        assert page.wait_for_coverage("Watching 1 replica.") == []
        yield page


def named(name: str):
    problem = tiny_problem()
    problem.name = name
    return problem


def test_a_solve_that_began_earlier_can_be_downloaded_but_not_stopped(server, stub):
    solving = start_endless_solve(stub)
    with page_for(server) as visitor:
        shown = visitor.wait_for_plan()
        assert (shown["phase"], shown["own"]) == ("running", False)
        assert visitor.ask("POST", f"/solves/{shown['id']}/stop")[0] == 404

        solving.cancel()
        assert "its caller cancelled it" in visitor.wait_for_end()["status"]
        result = Parse(visitor.ask("GET", f"/solves/{shown['id']}/plan.json")[1], Result())
    assert is_valid(stub, hard_problem(), result.schedule)
    assert result.makespan == result.objective_value == max(p.completion for p in result.products)


def test_a_solve_that_a_page_starts_is_shown_once_and_only_there(visitor, stub):
    own = visitor.wait_for_end(visitor.start(time_limit=0.1))
    solve(stub, named("after"))
    visitor.wait_for(lambda each: each["title"] == "after")
    assert [each["title"] for each in visitor.solves.values()] == [own["title"], "after"]
    with Visitor(visitor.url) as other:
        assert [each["title"] for each in other.read()] == ["after"]


def test_only_the_latest_of_the_ended_solves_stay(visitor, stub):
    names = [str(number) for number in range(watched.ENDED_KEPT + 2)]
    for name in names:
        solve(stub, named(name))
    visitor.wait_for(lambda each: each["title"] == names[-1] and each["phase"] == "ended")
    assert [each["title"] for each in visitor.solves.values()] == names[2:]


def test_a_replica_that_shuts_down_leaves_its_plan_and_a_sentence(visitor, server, stub):
    solving = start_endless_solve(stub)
    server.shut_down()
    list(solving)
    assert "plan" in visitor.wait_for(lambda each: "its replica shut down" in each["status"])
    [fault] = visitor.wait_for_coverage("Not watching the solves of other callers.")
    assert server.address in fault


def test_the_page_and_the_log_say_where_watching_is_off(server, caplog):
    with ExitStack() as stack:
        off = [stack.enter_context(running_server()) for _ in range(2)]
        visitor = stack.enter_context(page_for(server, *off))
        [fault] = visitor.wait_for_coverage("Watching 1 of 3 replicas.")
        assert "watching is off; start hgsa-server with --allow-watch" in fault
        assert fault.endswith("The same holds for 1 other replica.")
        wait_until(lambda: fault in caplog.messages)


def test_a_problem_whose_origin_is_no_date_does_not_end_the_watching(visitor, stub):
    problem = named("odd")
    problem.time_unit.seconds, problem.time_origin.seconds = 60, 253_402_300_799
    solve(stub, problem)
    solve(stub, named("next"))
    visitor.wait_for(lambda each: each["title"] == "next")


def test_a_solve_that_cannot_be_drawn_does_not_take_the_page_down(visitor, stub, monkeypatch):
    def layout(relay, *arguments):
        return 1 / 0 if relay.title == "odd" else real(relay, *arguments)

    real = Relay.layout
    monkeypatch.setattr(Relay, "layout", layout)
    solve(stub, named("odd"))
    failed = visitor.wait_for(lambda each: each["phase"] == "failed")
    assert (failed["title"], "could not draw" in failed["status"]) == ("odd", True)
    solve(stub, named("next"))
    assert visitor.wait_for_plan()["title"] == "next"


def with_a_warning():
    problem = hard_problem()
    problem.time_unit.seconds, problem.time_origin.seconds, problem.time_zone = 60, 0, "UTC"
    problem.calendars.add(id="nights").shifts.add(weekdays=[1], start="22:00", end="06:00")
    return problem


def has_the_warning(solve) -> bool:
    return "'nights'" in str(solve.get("cautions"))


def test_a_solve_that_a_page_stops_still_gets_its_warnings(visitor):
    solve_id = visitor.start(MessageToJson(with_a_warning()).encode(), file="hard.json")
    visitor.wait_for_plan(solve_id)
    visitor.ask("POST", f"/solves/{solve_id}/stop")
    ended = visitor.wait_for_end()
    assert (ended["status"][:7], has_the_warning(ended)) == ("Stopped", True)
    assert b"nights" in visitor.ask("GET", f"/solves/{solve_id}/plan.svg")[1]


def test_a_watched_solve_that_its_caller_cancels_still_gets_its_warnings(visitor, stub):
    solving = stub.Solve(SolveRequest(problem=with_a_warning(), time_limit={"seconds": 280}))
    visitor.wait_for_plan()
    solving.cancel()
    ended = visitor.wait_for_end()
    assert "its caller cancelled it" in ended["status"]
    assert has_the_warning(ended)


def test_a_watched_solve_shows_the_warnings_of_its_result(visitor, stub):
    list(stub.Solve(SolveRequest(problem=with_a_warning(), max_generations=1)))
    assert has_the_warning(visitor.wait_for_end())
