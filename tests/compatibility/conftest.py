from tests.client.conftest import hgsa, server

__all__ = ["hgsa", "server"]
