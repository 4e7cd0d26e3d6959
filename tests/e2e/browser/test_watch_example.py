import re
import sys
from subprocess import PIPE

from playwright.sync_api import expect

from hgsa_client.formats import render_problem
from tests.e2e.browser.pages import makespan, number, painted_rows
from tests.e2e.programs import ROOT, in_background
from tests.service.problems import hard_problem


def test_two_browsers_watch_a_programs_solve_and_one_joins_late(open_page, server, tmp_path):
    problem = tmp_path / "shop.json"
    problem.write_bytes(render_problem(hard_problem(jobs=25, machines=25), ".json"))
    command = (sys.executable, ROOT / "examples/watch_solve.py", problem, "--time-limit", 280)
    addresses = ("--server", server.address, "--listen", "127.0.0.1:0")
    with in_background(*command, *addresses, stdin=PIPE, stdout=PIPE, text=True) as program:
        url = re.search(r"http://\S+", program.stdout.readline())[0]
        early = open_page(url)
        seen_early = number(makespan(early).text_content())

        late = open_page(url)
        assert number(makespan(late).text_content()) <= seen_early
        expect(late.locator(".status")).to_have_text("Searching…")
        expect(late.get_by_role("button", name=re.compile("Solve|Stop|Close"))).to_have_count(0)

        printed, _ = program.communicate("\n")
    assert program.returncode == 0
    for page in (early, late):
        expect(page.locator(".status")).to_contain_text("Stopped")
        expect(page.get_by_role("alert")).to_contain_text("not answering")
        assert printed == f"Makespan {number(makespan(page).text_content())}\n"
    assert painted_rows(early) == painted_rows(late) != []
    curves = [
        page.locator(".curve canvas").evaluate("c => c.toDataURL()") for page in (early, late)
    ]
    assert curves[0] == curves[1]
