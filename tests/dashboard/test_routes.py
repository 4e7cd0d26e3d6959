"""Solves that a page starts, on a real server."""

import io
import json
from pathlib import Path

import openpyxl
import pytest
from google.protobuf.json_format import MessageToJson, Parse

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client import Client
from hgsa_client.dashboard import Dashboard
from hgsa_client.dashboard.cards import board
from tests.dashboard.visitor import Visitor
from tests.servers import running_server
from tests.service.problems import hard_problem, tiny_problem

GEARBOX = (Path(__file__).parents[2] / "examples" / "gearbox.csv").read_bytes()
HARD = MessageToJson(hard_problem()).encode()


def test_a_table_is_solved_and_its_plan_comes_in_every_format(visitor):
    solve_id = visitor.start(GEARBOX, file="gearbox.csv", time_limit=0.5)
    solve = visitor.wait_for_end(solve_id)
    assert solve["size"] == "2 orders · 13 operations · 7 machines"
    assert "predecessors" in " ".join(solve["notes"])

    def download(name: str) -> bytes:
        status, data = visitor.ask("GET", f"/solves/{solve_id}/{name}")
        assert status == 200
        return data

    assert Parse(download("plan.json"), Result()).makespan == max(solve["plan"]["end"])
    for name in ("plan.csv", "plan.tsv", "plan.html", "plan.svg", "trees.svg"):
        assert b"Quench rotor" in download(name)
    assert openpyxl.load_workbook(io.BytesIO(download("plan.xlsx"))).worksheets[0].max_row == 14
    assert visitor.ask("GET", f"/solves/{solve_id}/plan.pdf")[0] == 404


def test_stop_ends_one_of_two_solves_and_keeps_a_valid_plan(visitor, server):
    stopped, other = visitor.start(HARD, file="a.json"), visitor.start(HARD, file="b.json")
    visitor.wait_for_plan(stopped)
    visitor.wait_for_plan(other)
    visitor.ask("POST", f"/solves/{stopped}/stop")
    assert visitor.wait_for_end(stopped)["status"] == "Stopped. This is the best plan found."
    server.wait_for_metric("hgsa_running_solves", 1)
    result = Parse(visitor.ask("GET", f"/solves/{stopped}/plan.json")[1], Result())
    with Client(server.address) as client:
        checked = client.check(hard_problem(), result.schedule)
    assert (checked.makespan, list(checked.violations)) == (result.makespan, [])


def test_a_page_neither_sees_nor_stops_the_solves_of_another(dashboard, visitor):
    solve_id = visitor.start(HARD, file="hard.json")
    with Visitor(dashboard.url) as other:
        assert other.read() == []
        assert other.ask("POST", f"/solves/{solve_id}/stop")[0] == 404
        assert other.ask("DELETE", f"/solves/{solve_id}")[0] == 404


def test_closing_a_solve_cancels_it_and_makes_room(visitor, server, monkeypatch):
    monkeypatch.setattr(board, "MAX_STARTED", 1)
    solve_id = visitor.start(HARD, file="hard.json")
    server.wait_for_metric("hgsa_running_solves", 1)
    assert visitor.submit()[0] == 429
    visitor.ask("DELETE", f"/solves/{solve_id}")
    server.wait_for_metric("hgsa_running_solves", 0)
    assert visitor.wait_for_plan(visitor.start())["title"] == "Pump works"


def test_a_fault_that_the_server_finds_is_shown_in_the_users_ids(visitor):
    problem = tiny_problem()
    problem.products[1].operations[0].machine_id = "laser"
    solve = visitor.wait_for_end(visitor.start(MessageToJson(problem).encode(), file="p.json"))
    assert solve["phase"] == "failed"
    assert "laser" in solve["status"]


@pytest.fixture
def small_server():
    with (
        running_server(max_solves=1, shutdown_grace=0) as server,
        Client(server.address, patience=0.2) as client,
        Dashboard(client=client) as dashboard,
        Visitor(dashboard.url) as visitor,
    ):
        yield server, visitor


def test_overload_is_a_plain_sentence(small_server):
    server, visitor = small_server
    visitor.wait_for_plan(visitor.start(HARD, file="hard.json"))
    refused = visitor.wait_for_end(visitor.start())
    assert refused["status"].startswith(f"The server at {server.address} is busy")


def test_a_lost_server_is_a_plain_sentence_and_the_plan_is_kept(small_server):
    server, visitor = small_server
    solve_id = visitor.wait_for_plan(visitor.start(HARD, file="hard.json"))["id"]
    server.shut_down()
    assert "the server went away" in visitor.wait_for_end(solve_id)["status"]
    assert visitor.ask("GET", f"/solves/{solve_id}/plan.json")[0] == 200
    assert server.address in visitor.wait_for_end(visitor.start())["status"]


def test_a_question_comes_with_its_answers_and_starts_nothing(visitor):
    table = b"product,operation,machine,duration,release\nP,a,M,1,soon\n"
    status, text = visitor.submit(table, file="t.csv")
    [question] = json.loads(text)
    assert (status, "'soon'" in question["text"]) == (422, True)
    settings = [setting for answer in question["answers"] for setting in answer["settings"]]
    assert {"option": "skip_orders", "flag": "--skip-order", "value": "P"} in settings
    assert visitor.read() == []


def test_a_fault_in_one_download_is_a_sentence_and_the_plan_is_kept(visitor, monkeypatch):
    monkeypatch.setattr("hgsa_client.charts.gantt_svg", lambda *_, **__: 1 / 0)
    solve_id = visitor.wait_for_end(visitor.start(GEARBOX, file="a.csv", time_limit=0.5))["id"]
    status, text = visitor.ask("GET", f"/solves/{solve_id}/plan.svg")
    assert status == 500
    assert text.startswith(b"The dashboard failed unexpectedly.")
    assert visitor.ask("GET", f"/solves/{solve_id}/plan.json")[0] == 200
