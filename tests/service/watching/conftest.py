import pytest

from tests.servers import running_server


@pytest.fixture
def server():
    with running_server(allow_watch=True, max_watchers=2) as running:
        yield running
