"""A web page that shows solves live: those started on it, and those that a program relays."""

from hgsa_client.dashboard.server import Dashboard

__all__ = ["Dashboard"]
