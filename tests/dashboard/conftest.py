import pytest

from hgsa_client import Client
from hgsa_client.dashboard import Dashboard
from tests.dashboard.planner import Planner
from tests.dashboard.visitor import Visitor


@pytest.fixture
def dashboard(server):
    with Client(server.address) as client, Dashboard(client=client) as served:
        yield served
    server.wait_for_metric("hgsa_running_solves", 0)


@pytest.fixture
def visitor(dashboard):
    with Visitor(dashboard.url) as page:
        yield page


@pytest.fixture
def planner(visitor):
    return Planner(visitor)
