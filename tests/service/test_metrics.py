import re
from datetime import timedelta
from pathlib import Path
from urllib.error import HTTPError

import pytest
from grpc import StatusCode

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import CheckRequest
from tests.servers import running_server
from tests.service.calls import connect, refusal, solve
from tests.service.problems import hard_problem, tiny_problem

SERVER_PAGE = Path(__file__).parents[2] / "docs" / "server.md"


def series(server) -> set[str]:
    return {line.rpartition(" ")[0] for line in server.get("/metrics").splitlines()}


def test_calls_are_counted_in_series_that_exist_from_the_start():
    with running_server() as server, connect(server) as stub:
        before = series(server)
        _, result = solve(stub, hard_problem(), max_generations=2)
        stub.Check(CheckRequest(problem=tiny_problem()))
        refusal(lambda: solve(stub, Problem()), StatusCode.INVALID_ARGUMENT)

        assert series(server) == before
        assert server.metric("hgsa_calls_total", code="OK") == 2
        assert server.metric("hgsa_calls_total", method="Solve", code="INVALID_ARGUMENT") == 1
        assert server.metric("hgsa_rejections_total", reason="invalid") == 1
        assert server.metric("hgsa_solves_total", stop_reason="generation_limit") == 1
        assert server.metric("hgsa_generations_total") == 3
        assert server.metric("hgsa_problem_operations_sum") == 18 * 18
        assert server.metric("hgsa_first_schedule_seconds_count") == 1
        assert server.metric("hgsa_solve_duration_seconds_count") == 1
        assert server.metric("hgsa_deadline_overruns_total") == 0
        gap = 1 - result.lower_bound / result.makespan
        assert server.metric("hgsa_final_gap_ratio_sum") == pytest.approx(gap)


def test_a_result_that_cannot_be_on_time_is_an_overrun():
    with running_server() as server, connect(server) as stub:
        solve(stub, hard_problem(jobs=150, machines=100), time_limit=timedelta(microseconds=1))
        assert server.metric("hgsa_deadline_overruns_total") == 1


def test_the_manual_lists_every_metric(server):
    served = set(re.findall(r"^# TYPE (hgsa_\w+)", server.get("/metrics"), re.MULTILINE))
    assert set(re.findall(r"^\| `(hgsa_\w+)", SERVER_PAGE.read_text(), re.MULTILINE)) == served


def test_other_paths_are_not_found(server):
    with pytest.raises(HTTPError, match="404"):
        server.get("/")
