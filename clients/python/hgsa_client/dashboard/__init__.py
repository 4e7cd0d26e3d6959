"""A web page that shows solves live: its own, those on the servers, and relayed ones."""

from hgsa_client.dashboard.server import Dashboard

__all__ = ["Dashboard"]
