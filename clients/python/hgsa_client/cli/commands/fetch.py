"""`hgsa fetch` and `hgsa follow`."""

from contextlib import suppress

import typer

from hgsa.v1.scheduler_pb2 import SOLVE_STATE_QUEUED
from hgsa_client.cli.flags.connection import Remote
from hgsa_client.cli.flags.outputs import Outputs
from hgsa_client.cli.printing.progress_line import show_search
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.cli.stored import NOT_ENDED, SolveId, conclude
from hgsa_client.errors import SolveFailedError
from hgsa_client.ticks import Clock


def fetch(solve_id: SolveId, outputs: Outputs, remote: Remote) -> None:
    """Say how a submitted solve stands, and write its best plan so far.

    The exit code is 0 if it is done, 3 if it has not ended, and 1 if it has failed.
    """
    outputs.check()
    with remote.client() as client:
        conclude(client, solve_id, outputs)


def follow(solve_id: SolveId, outputs: Outputs, remote: Remote) -> None:
    """Wait for a submitted solve, and write its plan. Ctrl-C leaves the solve running."""
    outputs.check()
    history = outputs.new_history()
    with remote.client() as client:
        try:
            found = client.get(solve_id, with_request=True)
            if found.state == SOLVE_STATE_QUEUED:
                warn("The solve is waiting in the queue.")
            with suppress(SolveFailedError), client.follow(solve_id) as stream:
                show_search(stream, found.request, Clock.of(found.request.problem), history)
        except KeyboardInterrupt:
            warn(f"The solve goes on. To end it: hgsa stop {solve_id}")
            raise typer.Exit(NOT_ENDED) from None
        conclude(client, solve_id, outputs, history or ())
