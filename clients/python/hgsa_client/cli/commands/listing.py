"""`hgsa list`."""

from typing import Annotated

from hgsa_client.cli.flags.connection import Remote
from hgsa_client.cli.flags.declaring import flag
from hgsa_client.cli.printing.terminal import say, warn
from hgsa_client.cli.stored import local_time
from hgsa_client.errors import InputError
from hgsa_client.text.wording import one_line, state_word


def list_(
    remote: Remote, limit: Annotated[int, flag("N", "The most to list. 0 lists all.")] = 50
) -> None:
    """List every caller's submitted solves, the newest first. The server needs --allow-watch."""
    if limit < 0:
        raise InputError(f"--limit must be 0 or more, not {limit}")
    count = 0
    with remote.client() as client:
        for count, solve in enumerate(client.list(), 1):
            if 0 < limit < count:
                warn("There are older ones. --limit 0 lists all.")
                break
            facts = f"{state_word(solve.state):<7}  {local_time(solve.submit_time)}"
            say(f"{solve.solve_id}  {facts}  {one_line(solve.name)}".rstrip())
    if not count:
        warn("No solve is stored.")
