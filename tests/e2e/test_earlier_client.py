"""The client of each release, as it was and with its own schema, against today's server."""

import json
import os
import sys

import pytest

from hgsa_client import Client, read_problem, read_result
from tests.e2e.programs import EXAMPLE, RELEASES, ROOT, run

SAVED = ROOT / "tests/compatibility/0.1"


@pytest.fixture(scope="module", params=RELEASES)
def old_python(request, tmp_path_factory, server):
    folder = tmp_path_factory.mktemp("release")
    archive, parts = folder / "release.tar", ("proto", "solver", "clients/python")
    run("git", "archive", "--output", archive, RELEASES[request.param], *parts, cwd=ROOT)
    run("tar", "--extract", "--file", archive, cwd=folder)
    path = os.pathsep.join(str(folder / part) for part in parts)
    environment = os.environ | {"PYTHONPATH": path, "HGSA_SERVER": server.address}

    def python(*arguments, **options):
        return run(sys.executable, *arguments, env=environment, cwd=folder, **options)

    where = "import hgsa, hgsa_client; print(hgsa.__file__, hgsa_client.__file__)"
    assert python("-c", where).stdout.count(str(folder)) == 2
    return python


@pytest.mark.parametrize("problem", [EXAMPLE, SAVED / "shop.json"], ids=lambda path: path.name)
def test_it_solves_checks_and_replans(old_python, server, problem, tmp_path):
    plan, again = tmp_path / "plan.json", tmp_path / "again.json"
    hgsa, short = ("-m", "hgsa_client"), ("--generations", 1)
    old_python(*hgsa, "solve", problem, *short, "--output", plan, "--gantt", tmp_path / "plan.html")
    old_python(*hgsa, "check", problem, plan)
    old_python(*hgsa, "replan", problem, plan, "--now", 20, *short, "--output", again)
    with Client(server.address) as client:
        for result in map(read_result, (plan, again)):
            verdict = client.check(read_problem(problem), result.schedule)
            assert (list(verdict.violations), verdict.makespan) == ([], result.makespan)


def test_it_reads_a_refusal(old_python, tmp_path):
    steps = [{"id": "cut", "machineId": "lathe", "duration": 1}]
    problem = {"machines": [{"id": "saw"}], "products": [{"id": "P", "operations": steps}]}
    (tmp_path / "bad.json").write_text(json.dumps(problem))
    said = old_python("-m", "hgsa_client", "solve", tmp_path / "bad.json", status=2).stderr
    assert "'lathe'" in said
