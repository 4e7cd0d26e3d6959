"""How long the commands take to start, with the kernels compiled and without."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from google.protobuf.json_format import MessageToJson

from benchmarks.service.rig import Rig, median_and_worst
from tests.servers import server_process
from tests.service.problems import tiny_problem


def measure(rig: Rig) -> None:
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "tiny.json")
        problem.write_text(MessageToJson(tiny_problem()))
        empty_cache = {"HGSA_CACHE_DIR": str(Path(folder, "cache"))}

        def solve() -> None:
            command = [str(Path(sys.executable).with_name("hgsa")), "solve", str(problem)]
            subprocess.run(
                command, env={**os.environ, **empty_cache}, capture_output=True, check=True
            )

        def start_server() -> None:
            with server_process(env=empty_cache):
                pass

        rows = [
            ["the first `hgsa solve`, which compiles", *_timed(solve, 1)],
            ["a warm `hgsa solve`", *_timed(solve, rig.times(5))],
            ["a warm `hgsa-server`, until it is ready", *_timed(start_server, rig.times(3))],
        ]
    rig.page.table("Starting, for a problem of three operations", ["", "median", "worst"], rows)


def _timed(action: Callable[[], None], runs: int) -> list[str]:
    seconds = []
    for _ in range(runs):
        began = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - began)
    return median_and_worst(seconds)
