"""Stored solves through the `hgsa` command."""

import re
import signal
import subprocess
from pathlib import Path

import pytest

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_client import read_result
from hgsa_client.formats import render_problem
from tests.client.conftest import hgsa as hgsa
from tests.doc_examples import run_examples
from tests.e2e.programs import ROOT, in_background
from tests.e2e.queue.solves import RUNNING, replica
from tests.servers import running_server, wait_until
from tests.service.problems import hard_problem, tiny_problem

HEADER = "product,operation,machine,duration\n"
AT_EIGHT = "--start", "2026-03-02 08:00", "--timezone", "UTC"


@pytest.fixture
def server(url):
    with replica(url, allow_watch=True, max_solves=1) as (running, _):
        yield running


def submit(hgsa, *arguments):
    ran = hgsa("submit", *arguments)
    assert (ran.code, bool(re.fullmatch(r"\w+\n", ran.out))) == (0, True), ran
    return ran.out.strip()


def lasting(client):
    solve_id = client.submit(hard_problem(), time_limit=600)
    wait_until(lambda: client.get(solve_id).HasField("result"))
    return solve_id


def without(summary, *labels):
    return [line for line in summary.splitlines() if not line.startswith(labels)]


def test_the_examples_of_the_docs_run(server, tmp_path, monkeypatch):
    section = (ROOT / "docs/queue.md").read_text().split("## From the command")[1].split("\n## ")[0]
    marked, count = re.subn(r"(?m)^```\w", r"<!-- run -->\n\g<0>", section)
    (page := tmp_path / "queue.md").write_text(marked)
    run_examples(ROOT, page, server, tmp_path, monkeypatch)
    assert (count, (tmp_path / "plan.xlsx").exists()) == (2, True)


@pytest.mark.parametrize("command", ["follow", "fetch"])
def test_a_stored_plan_is_reported_as_solve_reports_it(hgsa, client, command):
    Path("shop.csv").write_text(
        "product,operation,machine,duration,due\n"
        "A,cut,saw,60,2026-03-02 09:00\nB,cut,saw,45,2026-03-02 09:00\n"
    )
    flags = "shop.csv", *AT_EIGHT, "--objective", "flow-time", "--generations", 1, "--seed", 3
    solved, solve_id = hgsa("solve", *flags, "-o", "solved.csv"), submit(hgsa, *flags)
    Path("shop.csv").unlink()
    if command == "fetch":
        client.wait(solve_id)
    ran = hgsa(command, solve_id, "-o", "stored.csv", "--gantt", "stored.svg")
    assert (ran.code, "Why " in ran.out, "\nState     done at 20" in ran.out) == (0, True, True)
    assert without(ran.out, "Stopped", "State", "Wrote") == without(solved.out, "Stopped", "Wrote")
    assert Path("stored.csv").read_text() == Path("solved.csv").read_text()
    assert "<svg" in Path("stored.svg").read_text()


def test_a_stored_replan_is_reported_as_replan_reports_it(hgsa):
    Path("shop.csv").write_text(HEADER + "A,cut,saw,60\nA,mill,mill,60\n")
    hgsa("solve", "shop.csv", *AT_EIGHT, "--output", "plan.csv")
    Path("shop.csv").write_text(HEADER + "A,cut,saw,90\nA,mill,mill,60\n")
    flags = *AT_EIGHT, "--now", "09:15", "--freeze", "1 h"
    direct = hgsa("replan", "shop.csv", "plan.csv", *flags, "-o", "direct.csv")
    ran = hgsa("follow", submit(hgsa, "shop.csv", "--replan", "plan.csv", *flags), "-o", "new.csv")
    assert "Replanned from 2026-03-02 09:15" in ran.out
    assert without(ran.out, "Stopped", "State", "Wrote") == without(direct.out, "Stopped", "Wrote")
    assert Path("new.csv").read_text() == Path("direct.csv").read_text()
    assert "--replan needs --now" in hgsa("submit", "shop.csv", "--replan", "plan.csv").err
    assert "--replan RESULT" in hgsa("submit", "shop.csv", "--freeze", "1 h").err


def test_what_was_left_out_is_named_at_submission(hgsa):
    Path("shop.csv").write_text(HEADER + "A,cut,saw,60\nB,cut,saw,\n")
    ran = hgsa("submit", "shop.csv", "--skip-order", "B")
    assert (ran.code, len(ran.out.split())) == (0, 1), ran
    assert re.search(r"^Left out .*B", ran.err, re.MULTILINE)


def test_a_key_makes_a_rerun_safe(hgsa):
    Path("shop.json").write_bytes(render_problem(tiny_problem(), ".json"))
    assert len({submit(hgsa, "shop.json", "--key", "monday") for _ in range(2)}) == 1
    ran = hgsa("submit", "shop.json", "--key", "monday", "--seed", 1)
    assert (ran.code, ran.out, "this key was used" in ran.err) == (2, "", True)


def test_each_state_has_its_words_and_its_exit_code(hgsa, client):
    running, waiting = lasting(client), client.submit(tiny_problem())
    ran = hgsa("fetch", running, "-o", "plan.json")
    assert (ran.code, "only the best plan so far" in ran.out) == (3, True)
    assert "Stopped" not in ran.out
    assert read_result("plan.json").schedule.operations

    ran = hgsa("fetch", waiting, "-o", "none.json")
    assert (ran.code, ran.err, Path("none.json").exists()) == (3, "No file was written.\n", False)
    assert re.search(r"State +queued, .*no plan yet", ran.out)

    assert re.fullmatch(r"State +failed at .*; it has no plan\n", hgsa("stop", waiting).out)
    for command in ("fetch", "follow"):
        ran = hgsa(command, waiting)
        assert (ran.code, "failed: it was stopped before it had a plan" in ran.err) == (1, True)

    assert hgsa("stop", running).out.startswith("State     done")
    ran = hgsa("fetch", running, "-o", "plan.json")
    assert (ran.code, "Stopped   a caller stopped it" in ran.out) == (0, True)
    assert read_result("plan.json").stop_reason == pb.STOP_REASON_STOPPED

    assert hgsa("delete", running) == (0, "", "")
    for command in ("fetch", "follow", "stop", "delete"):
        ran = hgsa(command, running)
        assert (ran.code, ran.err.startswith("hgsa: there is no solve with this id")) == (2, True)


def test_ctrl_c_leaves_a_followed_solve_running(server, client):
    solve_id = lasting(client)
    command = "hgsa", "follow", solve_id, "--server", server.address
    with in_background(*command, stderr=subprocess.PIPE, text=True) as process:
        assert "s left" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert f"The solve goes on. To end it: hgsa stop {solve_id}" in process.stderr.read()
        assert process.wait() == 3
    assert client.get(solve_id).state == RUNNING


def test_the_list_has_one_line_for_each_solve(hgsa, client):
    assert hgsa("list") == (0, "", "No solve is stored.\n")
    problem = tiny_problem()
    problem.name = "Night\nshift \x1b[2J"
    ids = [client.submit(problem) for _ in range(3)]
    client.wait(ids[-1])
    lines = hgsa("list").out.splitlines()
    assert [line.split()[:2] for line in lines] == [[each, "done"] for each in ids[::-1]]
    assert lines[0].endswith(r"  Night shift \x1b[2J")
    assert hgsa("list", "--limit", 3).err == ""
    ran = hgsa("list", "--limit", 2)
    assert (ran.out.splitlines(), "older ones" in ran.err) == (lines[:2], True)


@pytest.mark.parametrize(
    "command", ["submit shop.json", "fetch a", "follow a", "stop a", "delete a", "list"]
)
def test_a_command_says_that_it_needs_a_server_with_a_database(hgsa, command, monkeypatch):
    Path("shop.json").write_bytes(render_problem(tiny_problem(), ".json"))
    monkeypatch.delenv("HGSA_SERVER")
    ran = hgsa(*command.split())
    assert (ran.code, "--server HOST:PORT, or in HGSA_SERVER" in ran.err) == (2, True)
    with running_server() as plain:
        ran = hgsa(*command.split(), "--server", plain.address)
    assert (ran.code, "start hgsa-server with --database" in ran.err) == (1, True)
