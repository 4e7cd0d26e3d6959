"""The Node.js client carries a solve on when its replica goes, however it goes."""

import signal
from contextlib import ExitStack
from itertools import pairwise

import pytest

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_client import Client
from tests.e2e.node.scripts import FOLDER, script, solving
from tests.e2e.programs import run
from tests.e2e.proxy import running_envoy
from tests.servers import running_server, server_process
from tests.service.problems import hard_problem, tiny_problem

LONG = {"time_limit": {"seconds": 200}, "progress_interval": {"nanos": 50_000_000}}


def assert_one_story(responses):
    *reports, last = responses
    for before, after in pairwise(report.progress for report in reports):
        assert after.best_objective <= before.best_objective
        assert after.generation > before.generation
        assert after.elapsed.ToNanoseconds() >= before.elapsed.ToNanoseconds()
        assert not after.HasField("schedule")
    assert len({response.solve_id for response in responses}) == 1
    assert last.result.stop_reason == pb.STOP_REASON_SHUTDOWN
    assert last.result.objective_value <= reports[-1].progress.best_objective
    with running_server() as server, Client(server.address) as client:
        verdict = client.check(hard_problem(), last.result.schedule)
    assert (list(verdict.violations), verdict.makespan) == ([], last.result.makespan)


@pytest.mark.parametrize("ending", ["kill", "shut_down"])
def test_a_solve_moves_to_another_replica_behind_envoy(ending, tmp_path):
    with ExitStack() as stack:
        replicas = [stack.enter_context(server_process("--shutdown-grace", "0")) for _ in range(2)]
        envoy = stack.enter_context(running_envoy(replicas, tmp_path))
        responses = stack.enter_context(solving(envoy, hard_problem(), **LONG))
        seen = [next(responses)]
        spare, busy = sorted(replicas, key=lambda each: each.metric("hgsa_running_solves"))
        getattr(busy, ending)()
        while spare.metric("hgsa_generations_total") < 3:
            seen.append(next(responses))
        spare.shut_down()
        seen += responses
    assert_one_story(seen)


def test_when_the_only_replica_is_killed_the_best_schedule_is_the_result():
    with server_process() as server, solving(server, hard_problem(), **LONG) as responses:
        seen = [next(responses)]
        server.kill()
        seen += responses
    assert_one_story(seen)


def test_a_replica_that_freezes_after_asking_for_a_new_connection_is_noticed():
    limits = LONG | {"time_limit": {"seconds": 25}}
    with (
        server_process("--max-connection-age", "0.5") as server,
        solving(server, hard_problem(), **limits) as responses,
    ):
        seen = [next(responses)]
        while seen[-1].progress.elapsed.seconds < 2:
            seen.append(next(responses))
        server.process.send_signal(signal.SIGSTOP)
        seen += responses
    assert_one_story(seen)


def test_no_replica_at_all_is_unavailable():
    with running_server() as gone:
        pass
    body = "console.log(Code[await client.check({ problem }).catch((error) => error.code)]);"
    assert run(*script(gone, tiny_problem(), body), cwd=FOLDER).stdout == "Unavailable\n"
