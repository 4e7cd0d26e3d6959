"""What the queue's calls and settings do before there is any PostgreSQL."""

import subprocess
import sys

import pytest
from grpc import StatusCode

from hgsa.v1 import scheduler_pb2 as pb
from hgsa_service.process.flags import SettingError, read_settings
from hgsa_service.telemetry.metrics import QUEUE_METHODS
from tests.service.calls import refusal

URL = "postgresql://hgsa:sesame@127.0.0.1:1/plant"


@pytest.mark.parametrize("method", QUEUE_METHODS)
def test_each_call_names_the_flag(stub, method):
    def call():
        answer = getattr(stub, method)(getattr(pb, f"{method}Request")())
        return list(answer) if method == "FollowSolve" else answer

    assert "--database" in refusal(call, StatusCode.FAILED_PRECONDITION).details()


def test_beyond_loopback_stored_orders_need_a_guard():
    flags = ["--listen", "0.0.0.0:0", "--database", URL]
    with pytest.raises(SettingError, match="--allow-open-database"):
        read_settings(flags)
    for guard in ["--token-file", "tokens"], ["--allow-open-database"]:
        assert "sesame" not in repr(read_settings([*flags, *guard]))


@pytest.mark.parametrize(
    "flags", [["--database", "postgres:/hgsa:sesame@host"], ["--databse", URL], [URL]]
)
def test_a_bad_command_line_does_not_show_the_password(flags):
    command = [sys.executable, "-m", "hgsa_service", *flags]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (ran.returncode, ran.stderr.count("\n")) == (2, 1)
    assert "sesame" not in ran.stderr
