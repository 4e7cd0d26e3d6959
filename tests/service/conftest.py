from collections.abc import Iterator

import pytest

from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from tests.servers import Server, running_server
from tests.service.calls import connect


@pytest.fixture(scope="module")
def server() -> Iterator[Server]:
    with running_server() as shared:
        yield shared


@pytest.fixture
def stub(server: Server) -> Iterator[SchedulerServiceStub]:
    with connect(server) as connected:
        yield connected
