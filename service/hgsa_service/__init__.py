"""The gRPC scheduling service. `hgsa-server` runs it; `embedded_server` runs it in this process."""

from hgsa_service.embedded import embedded_server

__all__ = ["embedded_server"]
