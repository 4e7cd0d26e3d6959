"""The `hgsa` command, in what Windows does differently: its shell, pipes, locks and Ctrl-C."""

import json
import shutil
import time

import pytest

from hgsa_client import read_result
from hgsa_client.formats import render_problem
from tests.e2e.programs import ROOT
from tests.e2e.windows.wine import press_ctrl_c
from tests.refusing import full_server
from tests.servers import running_server
from tests.service.problems import hard_problem

pytestmark = pytest.mark.timeout(900)  # whichever test comes first compiles the solver

AWKWARD = ["", "a b", "R&D", "^", "a|b>c<d", "%PATH%", "50% of %OS%", "%OS:W=x%", "it's", "(!)"]
AWKWARD += ['2" & up', '"', 'a\\"b', "C:\\my plans\\", "\\%OS%\\", "a=b,c;d", "*", "%%OS%%", "%1"]

AS_EXCEL_DOES = """
import _winapi as it
it.CreateFile("plan.json", it.GENERIC_READ | it.GENERIC_WRITE, 1, 0, it.OPEN_EXISTING, 0, 0)
input("held, and shared only for reading\\n")
"""


@pytest.fixture
def server():
    """On this side of Wine, so that a command starts quickly."""
    with running_server() as server:
        yield server


@pytest.fixture
def solve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.json").write_bytes(render_problem(hard_problem(), ".json"))
    return "hgsa", "solve", "shop.json", "--output", "plan.json", "--server"


def test_a_workbook_is_planned_with_no_server(windows, server, tmp_path):
    week = shutil.copy(ROOT / "examples/week.xlsx", tmp_path / "Wöche 18.xlsx").name
    outputs = ("--output", "plan.xlsx", "--gantt", "plan.html")
    windows.run("hgsa", "solve", week, "--generations", 1, *outputs, cwd=tmp_path)
    assert "<html" in (tmp_path / "plan.html").read_text()
    check = ("hgsa", "check", week, "plan.xlsx", "--server", server.address)
    assert "Valid" in windows.run(*check, cwd=tmp_path).stdout


def test_cmd_hands_each_quoted_argument_on_as_it_was(windows, tmp_path):
    (tmp_path / "show.py").write_text(
        "import json, sys; json.dump(sys.argv[1:], open('arguments.json', 'w'))"
    )
    quote = "import json, sys, hgsa_client.text.pasting as it\n"
    quote += "print(it.command_line(json.load(sys.stdin)))"
    line = windows.run("python", "-c", quote, input=json.dumps(["python", "show.py", *AWKWARD]))
    windows.paste(line.stdout.strip(), cwd=tmp_path)
    assert json.loads((tmp_path / "arguments.json").read_text()) == AWKWARD


def test_a_closed_pipe_does_not_cost_the_plan(windows, server, solve):
    with windows.start(*solve, server.address, "--generations", 0) as program:
        program.stdout.close()
        assert program.wait(300) == 0, program.stderr.read()
    assert read_result("plan.json").makespan


def test_an_output_that_is_held_open_is_refused_before_the_search(windows, server, solve, tmp_path):
    plan = shutil.copy(ROOT / "tests/compatibility/0.2/plan.json", tmp_path / "plan.json")
    before = plan.read_bytes()
    with windows.start("python", "-c", AS_EXCEL_DOES) as excel:
        assert excel.stdout.readline().startswith("held")
        refused = windows.run(*solve, server.address, "--generations", 0, status=2)
    assert "open in another program" in refused.stderr
    assert (server.metric("hgsa_calls_total"), plan.read_bytes()) == (0, before)


def test_ctrl_c_ends_a_search_and_keeps_its_plan(windows, server, solve):
    with windows.start(*solve, server.address, "--time-limit", 600) as program:
        assert program.stderr.readline().startswith("generation ")
        press_ctrl_c(program)
        assert program.wait(60) == 0
    assert read_result("plan.json").makespan


def test_ctrl_c_ends_the_wait_for_a_full_server(windows, solve):
    with (
        full_server(pushback=600) as full,
        windows.start(*solve, full.address, "--patience", 600) as program,
    ):
        assert "trying again" in program.stderr.readline()
        time.sleep(1)  # a Ctrl-C before the wait begins would prove nothing
        press_ctrl_c(program)
        assert program.wait(60) == 1
