"""A second process that compiles into the same cache, because Numba compiles on one thread."""

import os
import subprocess
import sys
from contextlib import suppress
from typing import Self

from hgsa_solver.kernels.cache import cache_folder


class Assistant:
    """It only saves time: whatever it fails to compile, its caller compiles as it would have."""

    def __init__(self, program: str) -> None:
        self._program = program
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        # In a frozen application, `sys.executable` is that application.
        if (os.cpu_count() or 1) < 2 or not sys.executable or hasattr(sys, "frozen"):
            return
        with suppress(OSError):
            cache_folder().mkdir(parents=True, exist_ok=True)
            if os.access(cache_folder(), os.W_OK):
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", self._program],
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )

    def wait(self) -> None:
        if self._process:
            self._process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
