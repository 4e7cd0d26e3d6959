"""The calls that docs/integration.md and docs/node.md show, run as they are printed there."""

import json
import re
from http.client import HTTPConnection

import pytest

from tests.e2e.programs import ROOT, run
from tests.e2e.proxy import running_envoy

GUIDE = "".join((ROOT / "docs" / page).read_text() for page in ("integration.md", "node.md"))
MAKESPAN = "95"  # the guide works it out


def block(language: str, containing: str) -> str:
    blocks = re.findall(rf"^```{language}\n(.*?)^```", GUIDE, re.MULTILINE | re.DOTALL)
    [found] = [text for text in blocks if containing in text]
    return found


@pytest.fixture(scope="module")
def envoy(server, tmp_path_factory):
    with running_envoy([server], tmp_path_factory.mktemp("envoy")) as envoy:
        yield envoy


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "request.json").write_text(block("json", "zeroWaitGroups"))
    return tmp_path


def assert_progress_then_result(printed: str) -> None:
    first, *_, last = map(json.loads, re.findall(r"^{.*?^}", printed, re.MULTILINE | re.DOTALL))
    assert "progress" in first
    assert last["result"]["makespan"] == MAKESPAN


def test_a_call_by_reflection_needs_no_proto_files(server, folder):
    command = block("sh", "--protocol grpc ").replace("localhost:50051", server.address)
    assert_progress_then_result(run("sh", "-ec", command, cwd=folder).stdout)


def test_a_solve_streams_over_grpc_web_through_envoy(envoy, folder):
    (folder / "proto").symlink_to(ROOT / "proto")
    command = block("sh", "--protocol grpcweb").replace("localhost:8080", envoy.address)
    assert_progress_then_result(run("sh", "-ec", command, cwd=folder).stdout)


def test_the_node_example_prints_how_late_the_order_is(server):
    source = block("js", "SchedulerClient").replace("localhost:50051", server.address)
    printed = run("node", "--input-type=module", input=source, cwd=ROOT / "clients/node").stdout
    assert printed.splitlines()[-1] == "late by 5"


@pytest.mark.parametrize(
    ("origin", "allowed"), [("https://mes.example.com", True), ("https://other.example", False)]
)
def test_only_the_listed_site_may_call_from_a_browser(envoy, origin, allowed):
    connection = HTTPConnection(envoy.address, timeout=60)
    headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
    connection.request("OPTIONS", "/hgsa.v1.SchedulerService/Solve", headers=headers)
    granted = connection.getresponse().getheader("Access-Control-Allow-Origin")
    connection.close()
    assert granted == (origin if allowed else None)
