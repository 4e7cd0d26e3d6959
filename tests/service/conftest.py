from collections.abc import Iterator

import pytest

from hgsa.v1.scheduler_pb2_grpc import SchedulerServiceStub
from tests.servers import Server
from tests.service.calls import connect


@pytest.fixture
def stub(server: Server) -> Iterator[SchedulerServiceStub]:
    with connect(server) as connected:
        yield connected
