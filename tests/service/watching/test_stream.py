"""What a watcher sees."""

from datetime import timedelta

import pytest
from grpc import StatusCode

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import SolveRequest
from hgsa_service.messages.certify import Certifier, UnsoundResultError
from tests.servers import wait_until
from tests.service.calls import endless_request, is_valid, refusal, solve, start_endless_solve
from tests.service.problems import hard_problem, tiny_problem
from tests.service.watching.streams import figures, until, watch

QUICK_GENERATIONS = {"population_size": 4, "annealing_moves": 20}


def test_a_watcher_sees_a_solve_from_its_problem_to_the_callers_result(stub):
    stream, problem = watch(stub), hard_problem()
    problem.name = "Week 12"
    request = SolveRequest(problem=problem, max_generations=5, parameters=QUICK_GENERATIONS)
    *_, last = stub.Solve(request, metadata=[("x-request-id", "mes-7")])

    seen = until(stream, "result")
    assert {each.solve_id for each in seen} == {last.solve_id}
    assert (seen[0].started.problem, seen[0].started.request_id) == (problem, "mes-7")
    assert [each.generation for each in figures(seen)] == [0, 1, 2, 3, 4, 5]
    assert seen[-1].result == last.result


@pytest.mark.parametrize(
    "caller",
    [
        {},
        {"stream_schedules": True},
        {"stream_schedules": True, "progress_interval": {"seconds": 600}},
    ],
    ids=["no schedules", "schedules", "quiet"],
)
def test_a_late_watcher_gets_the_curve_and_a_valid_plan_whatever_the_caller_asked(
    server, stub, caller
):
    solving = start_endless_solve(stub, parameters=QUICK_GENERATIONS, **caller)
    wait_until(lambda: server.metric("hgsa_generations_total") > 20)

    stream = watch(stub)
    seen = until(stream, "plan")
    curve = figures(seen)
    assert seen[0].started.problem == hard_problem()
    assert curve[0].generation == 0
    assert len(curve) >= 20
    while seen[-1].plan.best_makespan == curve[0].best_makespan:
        seen += until(stream, "plan")
    plan = seen[-1].plan
    assert is_valid(stub, hard_problem(), plan.schedule)
    assert max(row.end for row in plan.schedule.operations) == plan.best_makespan

    seen += until(stream, "progress")
    solving.cancel()
    seen += until(stream, "aborted")
    numbers = [each.generation for each in figures(seen)]
    assert numbers == sorted(set(numbers))
    assert seen[-1].aborted.code == StatusCode.CANCELLED.value[0]


def test_solves_that_run_at_once_are_told_apart(stub):
    solving = [stub.Solve(endless_request()) for _ in range(2)]
    ids = {next(each).solve_id for each in solving}
    stream = watch(stub)
    assert {until(stream, "started")[-1].solve_id for _ in ids} == ids
    for each in solving:
        each.cancel()
    assert {until(stream, "aborted")[-1].solve_id for _ in ids} == ids


def test_a_refused_solve_and_one_that_has_ended_are_not_shown(stub):
    solve(stub, hard_problem(), max_generations=0)
    stream = watch(stub)
    refusal(lambda: solve(stub, Problem()), StatusCode.INVALID_ARGUMENT)
    solve(stub, tiny_problem())
    assert next(stream).started.problem == tiny_problem()


def test_a_plan_that_fails_its_check_is_never_shown(server, stub, monkeypatch):
    def refuse(*_):
        raise UnsoundResultError("the schedule breaks a rule")

    monkeypatch.setattr(Certifier, "certify", refuse)
    stream = watch(stub)
    solving = start_endless_solve(stub)
    server.wait_for_metric("hgsa_internal_errors_total", 1)
    solving.cancel()
    assert not any(each.HasField("plan") for each in until(stream, "aborted"))

    refusal(lambda: solve(stub, time_limit=timedelta(seconds=1)), StatusCode.INTERNAL)
    seen = until(stream, "aborted")
    assert seen[-1].aborted.code == StatusCode.INTERNAL.value[0]
    assert not any(each.HasField("plan") for each in seen)


def test_watching_leaves_a_seeded_result_as_it_is(stub):
    request = {"seed": 3, "max_generations": 12, "parameters": QUICK_GENERATIONS}
    _, alone = solve(stub, hard_problem(), **request)
    stream = watch(stub)
    solve(stub, hard_problem(), **request)
    assert until(stream, "result")[-1].result.schedule == alone.schedule
