"""`hgsa stop` and `hgsa delete`."""

from contextlib import suppress

from hgsa_client.cli.flags.connection import Remote
from hgsa_client.cli.printing.terminal import say
from hgsa_client.cli.stored import SolveId, state_line
from hgsa_client.errors import SolveFailedError


def stop(solve_id: SolveId, remote: Remote) -> None:
    """End a submitted solve, and keep its best plan for hgsa fetch."""
    with remote.client() as client:
        client.stop(solve_id)
        with suppress(SolveFailedError):
            client.wait(solve_id)  # so that the next command finds it ended
        say(state_line(client.get(solve_id)))


def delete(solve_id: SolveId, remote: Remote) -> None:
    """End a submitted solve, and remove it with its plan."""
    with remote.client() as client:
        client.delete(solve_id)
