"""With the shipped settings, unchanged, a cluster of either IP version reaches every port."""

import errno
import re
import socket
import subprocess
from contextlib import ExitStack

import pytest

from hgsa_client import Client
from hgsa_client.dashboard import Dashboard
from tests.e2e.cluster.network import in_own_network, name_server
from tests.e2e.manifests import render
from tests.e2e.programs import fetch, in_background, wait_until_ready
from tests.e2e.proxy import envoy_command
from tests.servers import running_server, server_process, wait_until
from tests.service.problems import tiny_problem

HOSTS = ["127.0.0.2", "[::1]"]


@pytest.mark.parametrize("host", HOSTS, ids=["IPv4", "IPv6"])
@in_own_network
def test_the_probes_the_metrics_envoy_and_the_dashboard_answer(host, tmp_path):
    manifests = render("envoy", "dashboard")
    (tmp_path / "envoy.yaml").write_text(manifests.envoy_config())
    with ExitStack() as stack:
        stack.enter_context(name_server("hgsa-headless")).append(host.strip("[]"))
        stack.enter_context(server_process(env=manifests.environment()))
        assert fetch(f"http://{host}:9464/readyz")
        assert "hgsa_ready 1" in fetch(f"http://{host}:9464/metrics")

        envoy = stack.enter_context(in_background(*envoy_command(manifests, tmp_path)))
        wait_until_ready(envoy, f"http://{host}:9901/ready")
        for port in (8080, 50051):
            with Client(f"{host}:{port}", patience=60) as client:
                assert client.solve(tiny_problem()).makespan == 7

        [container] = manifests.pod("hgsa-dashboard")["containers"]
        command = (*container["command"], *container["args"])
        dashboard = stack.enter_context(in_background(*command, stdout=subprocess.PIPE, text=True))
        assert fetch(re.search(r"http://\S+", dashboard.stdout.readline())[0])
        wait_until(lambda: "hgsa_watchers 1" in fetch(f"http://{host}:9464/metrics"))
        # Only `kubectl port-forward` reaches it, which calls the pod's own loopback.
        with pytest.raises(OSError, match="refused"):
            fetch(f"http://{host}:8050/")


@in_own_network
def test_the_dashboard_with_a_service_answers_its_probe_over_both_versions():
    [container] = render("dashboard", "dashboard-service").pod("hgsa-dashboard")["containers"]
    path = container["readinessProbe"]["httpGet"]["path"]
    with in_background(*container["command"], *container["args"]) as dashboard:
        for host in HOSTS:
            wait_until_ready(dashboard, f"http://{host}:8050{path}")


@in_own_network
def test_a_host_with_no_ipv6_is_served_over_ipv4(monkeypatch):
    class Ipv4Socket(socket.socket):
        def __init__(self, family=-1, *arguments, **options):
            if family == socket.AF_INET6:
                raise OSError(errno.EAFNOSUPPORT, "Address family not supported by protocol")
            super().__init__(family, *arguments, **options)

    monkeypatch.setattr(socket, "socket", Ipv4Socket)
    with (
        running_server(listen="[::]:50051", metrics_listen="[::]:9464"),
        Dashboard("[::]:8050"),
        Client("127.0.0.2:50051") as client,
    ):
        assert client.solve(tiny_problem()).makespan == 7
        assert fetch("http://127.0.0.2:9464/readyz")
        assert fetch("http://127.0.0.2:8050/")
