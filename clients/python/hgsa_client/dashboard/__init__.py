"""A web page that shows solves live: its own, those on the servers, and relayed ones.

Each folder imports only those after it: `serving`, `planning`, `cards`, `entries`, `uploads`.
"""

from hgsa_client.dashboard.server import Dashboard

__all__ = ["Dashboard"]
