"""What becomes of a page's solves when it is reloaded or closed."""

import pytest
from google.protobuf.json_format import MessageToJson

from hgsa_client.dashboard.cards import board
from tests.dashboard.visitor import Visitor
from tests.servers import wait_until
from tests.service.problems import hard_problem

HARD = MessageToJson(hard_problem()).encode()


def leave_with_a_plan(dashboard) -> tuple[str, str]:
    """The key of a page that the dashboard has seen leave, and the id of its solve."""
    with Visitor(dashboard.url) as page:
        solve_id = page.wait_for_plan(page.start(HARD, file="hard.json"))["id"]
    wait_until(lambda: page.ask("POST", "/solves/none/stop")[0] == 403)
    return page.key, solve_id


def has_its_plan(dashboard, key: str, solve_id: str) -> bool:
    with Visitor(dashboard.url, key) as returned:
        return returned.ask("GET", f"/solves/{solve_id}/plan.json")[0] == 200


@pytest.fixture
def no_time_to_return(monkeypatch):
    monkeypatch.setattr(board, "SECONDS_TO_RETURN", 0)


def test_a_reloaded_page_gets_its_running_solve_back(dashboard, server, monkeypatch):
    monkeypatch.setattr(board, "SECONDS_TO_RETURN", 600)
    key, solve_id = leave_with_a_plan(dashboard)
    with Visitor(dashboard.url, key) as reloaded:
        solve = reloaded.wait_for_plan(solve_id)
        assert (reloaded.key, solve["own"], solve["phase"]) == (key, True, "running")
        assert reloaded.ask("POST", f"/solves/{solve_id}/stop")[0] == 204
        server.wait_for_metric("hgsa_running_solves", 0)


def test_a_page_that_stays_away_has_its_solve_stopped_and_its_plan_kept(
    dashboard, server, no_time_to_return
):
    key, solve_id = leave_with_a_plan(dashboard)
    server.wait_for_metric("hgsa_running_solves", 0)
    with Visitor(dashboard.url, key) as returned:
        assert returned.wait_for_end(solve_id)["status"].startswith("Stopped")
        assert returned.ask("GET", f"/solves/{solve_id}/plan.json")[0] == 200


def test_closing_one_copy_of_a_tab_leaves_the_other_connected(dashboard, visitor):
    solve_id = visitor.start(HARD, file="hard.json")
    with Visitor(dashboard.url, visitor.key) as copy:
        copy.wait_for_plan(solve_id)
    assert visitor.ask("POST", f"/solves/{solve_id}/stop")[0] == 204


def test_a_page_cannot_choose_its_key(dashboard):
    with Visitor(dashboard.url, "chosen") as page:
        assert page.key != "chosen"


def test_the_plans_of_the_page_that_left_first_make_room(
    dashboard, visitor, monkeypatch, no_time_to_return
):
    monkeypatch.setattr(board, "MAX_STARTED", 2)
    left = [leave_with_a_plan(dashboard) for _ in range(2)]
    visitor.start()
    assert [has_its_plan(dashboard, *each) for each in left] == [False, True]


def closed_plan(visitor) -> str:
    solve_id = visitor.wait_for_plan(visitor.start(HARD, file="hard.json"))["id"]
    assert visitor.ask("DELETE", f"/solves/{solve_id}")[0] == 204
    return solve_id


def test_only_its_own_page_brings_back_a_plan_and_only_one_of_the_last(
    dashboard, visitor, monkeypatch
):
    monkeypatch.setattr(board, "CLOSED_KEPT", 1)
    first, second = closed_plan(visitor), closed_plan(visitor)
    with Visitor(dashboard.url) as other:
        assert other.ask("POST", f"/solves/{second}/return")[0] == 404
    assert [visitor.ask("POST", f"/solves/{it}/return")[0] for it in (first, second)] == [404, 204]
    assert visitor.ask("GET", f"/solves/{second}/plan.json")[0] == 200


def test_a_closed_plan_makes_room_before_one_whose_page_is_away(
    dashboard, visitor, monkeypatch, no_time_to_return
):
    monkeypatch.setattr(board, "MAX_STARTED", 2)
    away, closed = leave_with_a_plan(dashboard), closed_plan(visitor)
    visitor.start()
    assert visitor.ask("POST", f"/solves/{closed}/return")[0] == 404
    assert has_its_plan(dashboard, *away)
