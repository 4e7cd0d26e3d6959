"""Real replicas are replaced behind a real name server, at the pace that the manifests set."""

import asyncio
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import grpc
import pytest

from hgsa.v1.scheduler_pb2 import CheckRequest
from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from hgsa_client import AsyncClient, Client, UnavailableError
from tests.e2e.cluster.network import in_own_network, name_server
from tests.e2e.manifests import render
from tests.servers import running_server
from tests.service.problems import hard_problem, tiny_problem

NAME = "hgsa-headless"
SERVICE = f"{NAME}:50051"
SECOND = 0.1  # of the cluster's time, which runs ten times as fast here
GRPC_SECONDS_BETWEEN_LOOKUPS = 30
SECONDS_TO_START = 8


def replica_at(ip: str):
    return running_server(listen=f"{ip}:50051")


def failures_of_a_plain_client(done: threading.Event, has_begun: threading.Event) -> list[str]:
    """It has gRPC's defaults and `round_robin`, and tries a call four times."""
    options = {
        "grpc.lb_policy_name": "round_robin",
        "grpc.dns_min_time_between_resolutions_ms": int(
            1000 * GRPC_SECONDS_BETWEEN_LOOKUPS * SECOND
        ),
    }
    failures, in_a_row = [], 0
    with grpc.insecure_channel(SERVICE, list(options.items())) as channel:
        while not done.wait(SECOND):
            try:
                SchedulerServiceStub(channel).Check(CheckRequest(problem=tiny_problem()))
                in_a_row = 0
            except grpc.RpcError as error:
                in_a_row += 1
                failures += [error.details()] * (in_a_row > 3)
            has_begun.set()
    return failures


@pytest.mark.parametrize("cause", ["update", "eviction"])
@in_own_network
def test_a_plain_client_always_has_a_pod_to_call(cause):
    deployment = render().one("Deployment")["spec"]
    pause = render().pod()["containers"][0]["lifecycle"]["preStop"]["sleep"]["seconds"]
    old, new = ["127.0.0.11", "127.0.0.12"], ["127.0.0.21", "127.0.0.22"]
    done, has_begun, stops = threading.Event(), threading.Event(), []
    with ExitStack() as stack:
        pods = {ip: stack.enter_context(replica_at(ip)) for ip in old + new}
        ready = stack.enter_context(name_server(NAME))
        ready += old

        def delete(ip: str) -> None:
            ready.remove(ip)
            stops.append(threading.Timer(pause * SECOND, pods[ip].shut_down))
            stops[-1].start()

        thread = stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(done.set)
        failures = thread.submit(failures_of_a_plain_client, done, has_begun)
        has_begun.wait()
        for going, coming in zip(old, new, strict=True):
            if cause == "eviction":  # it waits only for the disruption budget
                delete(going)
            time.sleep(SECONDS_TO_START * SECOND)
            ready.append(coming)
            if cause == "update":
                time.sleep(deployment.get("minReadySeconds", 0) * SECOND)
                delete(going)
        stops[-1].join()
        time.sleep(8 * SECOND)
        done.set()
        assert failures.result() == []
        assert any(pods[ip].metric("hgsa_calls_total", code="OK") for ip in new)


@in_own_network
def test_our_clients_look_the_name_up_again_when_they_have_nowhere_to_go():
    """After each failed look-up gRPC waits longer: by 6 s, longer than these clients' patience."""

    async def outlast_an_outage(ready: list[str]) -> None:
        async with AsyncClient(SERVICE, patience=2) as other:
            with Client(SERVICE, patience=2) as client:
                calls = [lambda problem: asyncio.to_thread(client.check, problem), other.solve]
                for _ in range(4):
                    outcomes = [call(tiny_problem()) for call in calls]
                    for outcome in await asyncio.gather(*outcomes, return_exceptions=True):
                        assert isinstance(outcome, UnavailableError)
                ready.append("127.0.0.11")
                for outcome in await asyncio.gather(*(call(tiny_problem()) for call in calls)):
                    assert outcome.lower_bound == 7

    with replica_at("127.0.0.11"), name_server(NAME) as ready:
        asyncio.run(outlast_an_outage(ready))


@in_own_network
def test_looking_again_does_not_end_a_solve_that_is_running():
    with (
        running_server(listen="127.0.0.11:50051", max_connection_age=0.2) as pod,
        name_server(NAME) as ready,
        Client(SERVICE, patience=3) as client,
    ):
        ready.append("127.0.0.11")
        with client.stream(hard_problem(), time_limit=200) as stream:
            next(stream)
            ready[:] = ["127.0.0.12"]  # where nothing listens
            with pytest.raises(UnavailableError):  # noqa: PT012
                while True:
                    client.check(tiny_problem())
            assert pod.metric("hgsa_running_solves") == 1
