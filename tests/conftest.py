"""Settings for every test, and the server that most of them call."""

import signal

import pytest
from hypothesis import HealthCheck, settings

from hgsa_client import Client
from tests.servers import running_server

# The same examples on every run, and no verdict that depends on how busy the machine is.
settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
# For a longer hunt with new examples: pytest --hypothesis-profile thorough
settings.register_profile(
    "thorough", settings.get_profile("quick"), derandomize=False, max_examples=5000
)
settings.load_profile("quick")

# Tests send these to programs that they start, which would inherit that nohup or `&` ignores them.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture(scope="module")
def server():
    with running_server() as shared:
        yield shared


@pytest.fixture
def client(server):
    with Client(server.address) as connected:
        yield connected
