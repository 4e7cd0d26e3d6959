import io
import logging
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import pytest

from hgsa_client.cli import main
from tests.servers import running_server


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(scope="package")
def server():
    with running_server() as server:
        yield server


@pytest.fixture
def hgsa(server, tmp_path, monkeypatch):
    """Runs the command in this process and in `tmp_path`, against the shared server."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HGSA_SERVER", server.address)
    monkeypatch.setenv("GRPC_VERBOSITY", "NONE")

    def run(*arguments) -> Ran:
        monkeypatch.setattr(sys, "argv", ["hgsa", *map(str, arguments)])
        monkeypatch.setattr(logging.getLogger("hgsa_client"), "handlers", [])
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as left:
            main()
        return Ran(left.value.code, out.getvalue(), err.getvalue())

    return run
