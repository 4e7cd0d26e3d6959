"""`hgsa solve`."""

from pathlib import Path
from typing import Annotated

import typer

from hgsa_client.cli.problem_source import ProblemSource
from hgsa_client.cli.running import Run
from hgsa_client.saved_schedule import schedule_for

Initial = Annotated[
    Path | None,
    typer.Option(metavar="RESULT", help="Start the search from this plan, even a stale one."),
]


def solve(source: ProblemSource, run: Run, initial: Initial = None) -> None:
    """Find a short schedule. Ctrl-C stops the search and keeps the best so far."""
    run.outputs.check(source)
    if initial is None:
        run.solve(source.read(), None)
    else:
        loaded, saved = source.read_with(initial)
        run.solve(loaded, schedule_for(loaded.problem, saved))
