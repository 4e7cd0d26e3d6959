"""Stored solves on the dashboard, over plain HTTP."""

import json
import signal
import threading
from contextlib import ExitStack, contextmanager

import psycopg
import pytest
from google.protobuf.json_format import MessageToJson, Parse

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_client import Client
from hgsa_client.dashboard import Dashboard
from hgsa_client.dashboard.cards import board, listing
from hgsa_client.dashboard.cards.tickets import handle_of
from hgsa_service import refusals
from tests.dashboard.planner import BREAKDOWN, RUSH, TUESDAY, WEDNESDAY, WORKS, Planner, entry
from tests.dashboard.visitor import Visitor
from tests.e2e.queue.solves import DONE, RUNNING, killable, replica, tiny
from tests.postgres import running_postgres
from tests.servers import wait_until
from tests.service.problems import hard_problem, tiny_problem

HARD = MessageToJson(hard_problem()).encode()


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(listing, "SECONDS_BETWEEN_LOOKS", 0.2)
    monkeypatch.setattr(board, "SECONDS_TO_RETURN", 0)


@pytest.fixture
def client(url):
    with replica(url, allow_watch=True, max_solves=1) as (server, _), Client(server.address) as it:
        yield it


@contextmanager
def page_of(**clients):
    with Dashboard(**clients) as dashboard, Visitor(dashboard.url) as visitor:
        yield visitor


def queue(visitor, body=HARD, file="hard.json"):
    status, ticket = visitor.submit(body, file=file)
    assert status == 202, ticket
    return json.loads(ticket)


def open_own(visitor, ticket):
    assert visitor.ask("PUT", "/tickets", json.dumps([ticket["id"]]))[0] == 204
    status, card = visitor.ask("POST", "/tickets", json.dumps(ticket))
    assert status == 201, card
    return card.decode()


def open_listed(visitor, solve_id):
    status, card = visitor.ask("POST", f"/stored/{handle_of(solve_id)}")
    assert status == 201, card
    return card.decode()


def rows_once(visitor, *states):
    while [row["state"] for row in visitor.stored["rows"]] != list(states):
        visitor.read()
    return visitor.stored["rows"]


def test_a_visitors_solve_outlives_its_card_its_page_and_the_dashboard_with_no_watching(url):
    with replica(url) as (server, _), Client(server.address) as client:
        with page_of(client=client, watch=client) as visitor:
            card = open_own(visitor, ticket := queue(visitor))
            visitor.wait_for_plan(card)
            assert visitor.ask("DELETE", f"/solves/{card}")[0] == 204
            assert open_own(visitor, ticket) == open_own(visitor, ticket) != card
        seconds = client.get(ticket["id"]).solve.progress.elapsed.seconds
        wait_until(lambda: client.get(ticket["id"]).solve.progress.elapsed.seconds > seconds + 2)
        with page_of(client=client, watch=client) as visitor:
            card = open_own(visitor, ticket)
            assert rows_once(visitor, "running")[0]["id"] == ticket["id"]
            assert visitor.ask("POST", f"/solves/{card}/stop")[0] == 204
            assert visitor.wait_for_end(card)["status"].startswith("Stopped. This is the best")
            rows_once(visitor, "done")
            plan = Parse(visitor.ask("GET", f"/solves/{card}/plan.json")[1], pb.Result())
        assert plan.schedule == client.get(ticket["id"]).result.schedule


def test_a_page_that_stays_away_lets_go_of_its_card_and_not_of_the_solve(client):
    with Dashboard(client=client) as dashboard:
        with Visitor(dashboard.url) as visitor:
            visitor.wait_for_plan(card := open_own(visitor, ticket := queue(visitor)))
        wait_until(lambda: all(it.name != "hgsa-dashboard-follow" for it in threading.enumerate()))
        with Visitor(dashboard.url, visitor.key) as returned:
            assert returned.ask("GET", f"/solves/{card}/trees.svg")[0] == 404
        next(it for it in client.follow(ticket["id"]) if it.progress.elapsed.seconds > 3)
    assert client.get(ticket["id"]).state == RUNNING


def test_other_visitors_neither_see_nor_open_a_visitors_solve(client):
    with page_of(client=client, watch=client) as visitor:
        ticket = queue(visitor)
        waiting = client.submit(tiny("of the MES").problem)
    with page_of(client=client, watch=client) as other:
        assert [row["name"] for row in rows_once(other, "queued")] == ["of the MES"]
        assert other.ask("POST", f"/stored/{handle_of(ticket['id'])}")[0] == 404
        client.stop(ticket["id"])
        client.wait(waiting)
        other.wait_for_end()
        assert [each["title"] for each in other.solves.values()] == ["of the MES"]


@pytest.mark.parametrize("is_watch_only", [False, True])
def test_another_callers_solve_has_one_card_and_cannot_be_stopped(client, is_watch_only):
    solve_id = client.submit(hard_problem(), time_limit=600)
    with page_of(client=None if is_watch_only else client, watch=client) as visitor:
        visitor.wait_for_plan()
        rows_once(visitor, "running")
        visitor.wait_for_plan(card := open_listed(visitor, solve_id))
        assert list(visitor.solves) == [card]
        assert solve_id not in json.dumps([visitor.stored, visitor.solves])
        assert visitor.ask("POST", f"/solves/{card}/stop")[0] == 403
        assert visitor.ask("DELETE", f"/solves/{card}")[0] == 204
        ticket = json.dumps({"id": solve_id, "title": "", "unit": ""})
        assert visitor.ask("POST", "/tickets", ticket)[0] == 403
    assert client.get(solve_id).state == RUNNING


def test_a_watch_only_visitor_cannot_start_a_solve_or_use_a_ticket(client):
    with page_of(client=client) as visitor:
        ticket = queue(visitor)
    with page_of(watch=client) as visitor:
        assert rows_once(visitor, "running")[0]["id"] is None
        assert visitor.submit()[0] == visitor.ask("POST", "/tickets", json.dumps(ticket))[0] == 403


@pytest.mark.parametrize(
    "body", ["", "{}", "[1]", '[""]', '{"id": "a b", "title": "", "unit": ""}']
)
def test_a_damaged_ticket_gets_a_sentence(client, body):
    with page_of(client=client) as visitor:
        for method in ("PUT", "POST"):
            status, text = visitor.ask(method, "/tickets", body)
            assert (status, text.endswith(b"cannot be read.")) == (400, True)


def test_only_the_browser_that_queued_a_solve_deletes_it(client):
    others = client.submit(tiny("of the MES").problem)
    with page_of(client=client) as visitor:
        card = open_own(visitor, ticket := queue(visitor))
        assert visitor.ask("DELETE", "/tickets", json.dumps({"id": others}))[0] == 403
        for _ in range(2):  # another tab may have been first
            assert visitor.ask("DELETE", "/tickets", json.dumps(ticket))[0] == 204
        assert visitor.ask("GET", f"/solves/{card}/trees.svg")[0] == 404
    assert [it.solve_id for it in client.list()] == [others]


def test_a_stored_replan_is_replanned_by_another_dashboard_with_what_was_entered(client):
    def replan(planner, card, now, *entries):
        status, ticket = planner.send(card, "replan", now, *entries)
        assert status == 202, ticket
        return ticket

    with page_of(client=client) as visitor:
        planner = Planner(visitor)
        monday = json.loads(visitor.submit(WORKS, file="works.xlsx", time_limit=0.3)[1])
        visitor.wait_for_end(card := open_own(visitor, monday))
        tuesday = replan(planner, card, TUESDAY, RUSH, BREAKDOWN)
        client.wait(tuesday["id"])
    with page_of(client=client) as visitor:
        planner = Planner(visitor)
        visitor.wait_for_end(card := open_own(visitor, tuesday))
        assert "Mill 2 down" in planner.account(card)["Entered"]
        another = entry("order", **RUSH["values"] | {"id": "R2"})
        assert (
            "Choose it under" in planner.faults(card, "replan", TUESDAY, another)["entries.0.make"]
        )
        wednesday = replan(planner, card, WEDNESDAY)
        visitor.wait_for_end(card := open_own(visitor, wednesday))
        assert ("RUSH", "Pack") in planner.rows(card)
        assert wednesday["entries"] == tuesday["entries"] != []


def test_what_was_said_of_the_files_outlasts_the_dashboard_that_read_them(client):
    said = {"notes": ["a note"], "left_out": ["order X"], "shortfalls": ["Y is 2 short"]}
    with page_of(client=client) as visitor:
        ticket = queue(visitor, MessageToJson(tiny_problem()).encode(), "tiny.json") | said
    with page_of(client=client) as visitor:
        card = visitor.wait_for_end(open_own(visitor, ticket))["id"]
        status, later = Planner(visitor).send(card, "replan", "1")
    assert status == 202, later
    assert {name: later[name] for name in said} == said


def test_a_waiting_solve_says_so_and_can_be_stopped(client):
    client.submit(hard_problem(), time_limit=600)
    with page_of(client=client) as visitor:
        card = open_own(visitor, queue(visitor))
        visitor.wait_for(lambda each: each["status"] == "Waiting in the queue…", card)
        visitor.ask("POST", f"/solves/{card}/stop")
        shown = visitor.wait_for_end(card)
    assert (shown["phase"], shown["status"]) == ("ended", "Stopped with no plan yet.")


def test_a_failed_solve_shows_its_cause_and_its_plan(client, url):
    client.wait(solve_id := client.submit(tiny_problem()))
    with psycopg.connect(url) as database:
        query = "UPDATE hgsa.solves SET state = 'failed', failure = %s"
        database.execute(query, [refusals.lost(4).status])
    with page_of(watch=client) as visitor:
        rows_once(visitor, "failed")
        shown = visitor.wait_for(lambda it: it["phase"] == "failed", open_listed(visitor, solve_id))
    assert shown["status"].startswith("The solve has failed: its replica was lost 4 times")
    assert "plan" in shown


def test_a_watched_solve_that_moves_keeps_one_card_though_its_old_replica_reports_late(url):
    with ExitStack() as stack:
        first, _ = stack.enter_context(killable(url, "--allow-watch"))
        with Client(first.address) as client:
            solve_id = client.submit(hard_problem(), time_limit=600)
            next(client.follow(solve_id))
        second, _ = stack.enter_context(replica(url, allow_watch=True, lost_after=2))
        both = stack.enter_context(Client([first.address, second.address]))
        client = stack.enter_context(Client(second.address))
        visitor = stack.enter_context(page_of(watch=both))
        before = visitor.wait_for_plan()["id"]
        first.process.send_signal(signal.SIGSTOP)
        after = visitor.wait_for(lambda each: each["id"] != before and "plan" in each)["id"]
        first.kill()
        visitor.wait_for_coverage("Watching 1 of 2 replicas.")
        client.stop(solve_id)
        assert visitor.wait_for_end(after)["status"].startswith("Stopped. This is the best")
        assert list(visitor.solves) == [after]


def test_while_the_database_is_down_cards_wait_and_new_solves_are_streamed():
    with running_postgres() as postgres, ExitStack() as stack:
        server, _ = stack.enter_context(replica(postgres.new_database()))
        client = stack.enter_context(Client(server.address, patience=0.5))
        visitor = stack.enter_context(page_of(client=client))
        visitor.wait_for_plan(card := open_own(visitor, ticket := queue(visitor)))
        rows_once(visitor, "running")
        postgres.stop()
        visitor.wait_for(lambda each: each["status"].endswith("Trying again…"), card)
        streamed = visitor.wait_for_end(visitor.start(time_limit=0.1))
        assert "ends if you close the tab" in streamed["remark"]
        with page_of(client=client) as later:  # which must not look as if the solve were gone
            later.ask("PUT", "/tickets", json.dumps([ticket["id"]]))
            while "stored solves are safe" not in later.stored["fault"]:
                later.read()
        postgres.start()
        visitor.wait_for(lambda each: each["status"] == "Searching…", card)
        visitor.ask("POST", f"/solves/{card}/stop")
        assert visitor.wait_for_end(card)["phase"] == "ended"
        assert client.get(ticket["id"]).state == DONE
