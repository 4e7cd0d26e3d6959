"""The `hgsa` command: a file for each subcommand."""

from hgsa_client.cli.app import main

__all__ = ["main"]
