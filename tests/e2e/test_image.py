"""The image builds, and serves as an unprivileged user from a read-only root."""

import json
import shutil
import subprocess
import time

import psutil
import pytest
from google.protobuf.json_format import Parse

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import STOP_REASON_SHUTDOWN
from tests.e2e.container import build_image
from tests.e2e.manifests import render
from tests.e2e.programs import EXAMPLE, ROOT, in_background, run
from tests.servers import Server
from tests.service.calls import connect, is_valid, solve, start_endless_solve

pytestmark = pytest.mark.timeout(1800)


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    folder = tmp_path_factory.mktemp("image")
    try:
        yield build_image(folder)
    finally:
        shutil.rmtree(folder)


def test_hadolint_passes_the_dockerfile():
    run("hadolint", ROOT / "Dockerfile")


def test_the_image_has_the_user_and_ports_of_the_manifests(image):
    manifests = render()
    pod = manifests.pod()
    assert image.config["User"] == "{runAsUser}:{runAsGroup}".format(**pod["securityContext"])
    ports = {f"{port['containerPort']}/tcp" for port in pod["containers"][0]["ports"]}
    assert set(image.config["ExposedPorts"]) == ports
    for name in ("HGSA_LISTEN", "HGSA_METRICS_LISTEN"):
        assert image.environment[name] == manifests.environment()[name]


def test_the_root_is_read_only_in_these_tests(image):
    assert "Read-only file system" in run(*image.command("touch", "/tmp/x"), status=1).stderr


def test_the_kernels_are_not_tied_to_the_cpu_that_built_them(image):
    script = "from numba.core.registry import cpu_target as t; "
    script += "print(t.target_context.codegen().magic_tuple()[1:])"
    assert run(*image.command("python", "-c", script)).stdout == "('generic', '')\n"


def test_the_server_starts_without_compiling_solves_the_example_and_drains(image, capsys):
    flags = ("--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0", "--shutdown-grace=0.1")
    command = image.command(*image.config["Entrypoint"], *flags)
    began = time.monotonic()
    with in_background(*command, stderr=subprocess.PIPE, text=True) as container:
        # The first line would be `compiling` if the image's kernels could not be used.
        first = json.loads(container.stderr.readline())
        assert first["event"] == "ready"
        with capsys.disabled():  # shown and not asserted, since a busy machine is slower
            print(f"\nThe image was ready in {time.monotonic() - began:.1f} s; the aim is 5 s.")
        [server] = psutil.Process(container.pid).children()
        assert server.uids() == (10001, 10001, 10001)

        problem = Parse(EXAMPLE.read_text(), Problem())
        with connect(Server(first["listen"], "")) as stub:
            _, result = solve(stub, problem, max_generations=1)
            assert is_valid(stub, problem, result.schedule)

            responses = start_endless_solve(stub)
            server.terminate()
            *_, last = responses
        assert last.result.stop_reason == STOP_REASON_SHUTDOWN
        assert container.wait(timeout=120) == 0
