"""`hgsa dashboard`."""

import dataclasses
import signal
import time
from contextlib import suppress
from typing import Annotated

from hgsa_client.cli.flags.connection import Connection
from hgsa_client.cli.flags.declaring import flag, switch
from hgsa_client.cli.printing.terminal import say
from hgsa_client.errors import InputError

_PATIENCE = 5.0  # someone is watching, and would rather hear that the server is busy


def dashboard(
    connection: Connection,
    listen: Annotated[
        str, flag("HOST:PORT", "Where to serve the page. Port 0 is any port.")
    ] = "127.0.0.1:8050",
    allow_host: Annotated[
        list[str] | None, flag("NAME", "A DNS name that browsers use for it. May be repeated.")
    ] = None,
    no_watch: Annotated[
        bool, switch("--no-watch", "Do not show the solves of the server's other callers.")
    ] = False,
    watch_only: Annotated[
        bool, switch("--watch-only", "Do not let visitors start or stop solves.")
    ] = False,
) -> None:
    """Serve a page that starts solves and shows them live, with those of every replica of --server.

    Here --patience defaults to 5.
    """
    from hgsa_client.dashboard import Dashboard

    watching = bool(connection.server) and not no_watch
    if watch_only and not watching:
        raise InputError("--watch-only needs --server, and does not go with --no-watch")
    if connection.patience is None:
        connection = dataclasses.replace(connection, patience=_PATIENCE)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        connection.client() as client,
        Dashboard(
            listen,
            client=None if watch_only else client,
            watch=client if watching else None,
            allowed_hosts=allow_host or (),
        ) as served,
    ):
        say(f"The dashboard is at {served.url} (Ctrl-C ends it)")
        while True:
            time.sleep(3600)  # on Windows, Ctrl-C ends a sleep but not a wait on a lock
