import subprocess
import sys
import threading

import pytest

from hgsa.v1 import scheduler_pb2 as pb
from hgsa.v1.schedule_pb2 import VIOLATION_KIND_ZERO_WAIT
from hgsa_client import Client, InputError, ServiceError
from tests.client.shops import heat_and_roll, plan, product, shop, step
from tests.service.problems import hard_problem


def test_a_result_carries_the_problems_clock(client):
    problem = heat_and_roll(time_unit={"seconds": 60}, time_origin={"seconds": 5})
    result = client.solve(problem, seed=3)
    assert (result.makespan, result.proven_optimal, result.seed) == (7, True, 3)
    assert (result.time_unit.seconds, result.time_origin.seconds) == (60, 5)


@pytest.mark.parametrize("schedules", [False, True])
def test_a_stream_is_every_generation_and_then_the_result(client, schedules):
    options = {"max_generations": 2, "parameters": pb.HgsaParameters(annealing_moves=0)}
    *reports, last = client.stream(hard_problem(), stream_schedules=schedules, **options)
    assert [report.progress.generation for report in reports] == [0, 1, 2]
    assert reports[0].progress.HasField("schedule") == schedules
    assert (last.result.generations, last.result.stop_reason) == (
        2,
        pb.STOP_REASON_GENERATION_LIMIT,
    )


def test_the_reported_seed_repeats_the_solve(client):
    first = client.solve(hard_problem(), max_generations=0)
    assert (
        client.solve(hard_problem(), max_generations=0, seed=first.seed).schedule == first.schedule
    )


def test_a_stop_from_another_thread_ends_with_the_best_so_far(client, server):
    stream = client.stream(hard_problem(), time_limit=600, progress_interval=600)
    first = next(stream).progress
    threading.Timer(0.05, stream.stop).start()
    result = list(stream)[-1].result
    assert result.stop_reason == pb.STOP_REASON_UNSPECIFIED
    assert client.check(hard_problem(), result.schedule).makespan == result.makespan
    assert result.makespan <= first.best_makespan
    server.wait_for_metric("hgsa_running_solves", 0)


def test_a_stream_stopped_before_it_starts_is_empty(client):
    stream = client.stream(hard_problem(), time_limit=600)
    stream.stop()
    assert (list(stream), stream.best) == ([], None)


def test_closing_the_client_ends_a_running_solve(server):
    with Client(server.address) as client:
        stream = client.stream(hard_problem(), time_limit=600)
        next(stream)
    with pytest.raises(ServiceError, match="has been closed"):
        list(stream)
    with pytest.raises(ServiceError, match="has been closed"):
        client.check(hard_problem())
    assert stream.best.makespan > 0


def test_check_returns_violations(client):
    late = plan("P heat oven 0 3", "P roll mill 5 7", "Q roll mill 0 5")
    found = client.check(heat_and_roll(), late.schedule)
    assert [violation.kind for violation in found.violations] == [VIOLATION_KIND_ZERO_WAIT]


def test_a_refusal_lists_its_faults_and_counts_the_rest(client):
    problem = shop(product("P", *(step(f"cut {n}", "saw", -1) for n in range(500))))
    with pytest.raises(InputError) as refusal:
        client.solve(problem)
    faults = refusal.value.faults
    assert faults[0].field == "problem.products[0].operations[0].duration"
    assert "'cut 0'" in faults[0].message
    assert str(refusal.value).endswith(f"and {500 - len(faults)} more")


@pytest.mark.parametrize(
    "option",
    [
        {"time_limit": 0},
        {"time_limit": float("nan")},
        {"time_limit": float("inf")},
        {"timeout": -1},
        {"seed": -1},
        {"max_generations": 2**63},
        {"request_id": "two\nlines"},
    ],
    ids=str,
)
def test_a_bad_option_is_refused_by_name(client, option):
    with pytest.raises(InputError, match=next(iter(option))):
        client.solve(heat_and_roll(), **option)


def test_a_misspelt_option_is_not_ignored(client):
    with pytest.raises(TypeError, match="timelimit"):
        client.solve(heat_and_roll(), timelimit=1)


@pytest.mark.parametrize("address", ["localhost", "http://localhost:1", "localhost:70000", "", []])
def test_a_bad_address_is_refused(address):
    with pytest.raises(InputError, match="HOST:PORT"):
        Client(address)


def test_the_library_and_the_command_load_nothing_heavy():
    code = "import sys, hgsa_client.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"numba", "numpy", "hgsa_service", "hgsa_solver", "openpyxl", "jinja2", "starlette"}
    assert heavy & set(loaded) == set()
