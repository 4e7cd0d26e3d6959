"""`hgsa replan`."""

from pathlib import Path
from typing import Annotated

import typer

from hgsa_client.cli.flags.news import NewsFlags
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.flags.steadiness import SteadinessFlags
from hgsa_client.cli.requests import NOW, Initial, next_plan
from hgsa_client.cli.saved_plans import read_with_plan
from hgsa_client.cli.solving import Solving


def replan(
    source: ProblemSource,
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="The plan being carried out.")],
    now: Annotated[str, NOW],
    *,
    news: NewsFlags,
    steadiness: SteadinessFlags,
    solving: Solving,
    initial: Initial = None,
) -> None:
    """Keep the work that has started, and plan the rest again with few changes."""
    solving.outputs.check(source)
    read = read_with_plan(source, result, "replan")
    solving.solve(*next_plan(source, solving.goal, initial, read, now, news, steadiness))
