"""The one door from the client to the service."""

from contextlib import AbstractContextManager


def embedded_server(threads: int | None = None) -> AbstractContextManager[str]:
    """Run the real service in this process, on loopback. The `with` block gets its address."""
    import hgsa_service  # here, because it loads Numba

    return hgsa_service.embedded_server(threads)
