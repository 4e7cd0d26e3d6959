"""The dashboard as a process."""

import re
import subprocess
from contextlib import contextmanager

from tests.e2e.programs import in_background


@contextmanager
def dashboard_process(*flags: str):
    """Yields the process and the page's address."""
    command = ("hgsa", "dashboard", "--listen", "127.0.0.1:0", *flags)
    with in_background(*command, stdout=subprocess.PIPE, text=True) as process:
        yield process, re.search(r"http://\S+", process.stdout.readline())[0]
