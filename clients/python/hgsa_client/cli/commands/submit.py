"""`hgsa submit`."""

from pathlib import Path
from typing import Annotated

from hgsa_client.cli.flags.connection import Remote
from hgsa_client.cli.flags.declaring import flag
from hgsa_client.cli.flags.news import NewsFlags
from hgsa_client.cli.flags.objective import ObjectiveFlag
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.flags.search import SearchFlags
from hgsa_client.cli.flags.steadiness import SteadinessFlags
from hgsa_client.cli.printing.summary import problem_line, reading_lines
from hgsa_client.cli.printing.terminal import say, warn
from hgsa_client.cli.requests import NOW, Initial, first_plan, next_plan
from hgsa_client.cli.saved_plans import read_with_plan
from hgsa_client.errors import InputError
from hgsa_client.ticks.messages import times_in


def submit(
    *,
    source: ProblemSource,
    goal: ObjectiveFlag,
    search: SearchFlags,
    key: Annotated[
        str | None,
        flag("TEXT", "Makes a rerun safe: the same key and request give the same solve again."),
    ] = None,
    replan: Annotated[
        Path | None,
        flag("RESULT", "Replan this plan, as hgsa replan does. The flags below go with it."),
    ] = None,
    now: Annotated[str | None, NOW] = None,
    news: NewsFlags,
    steadiness: SteadinessFlags,
    initial: Initial = None,
    remote: Remote,
) -> None:
    """Queue a solve on a server with a database, and print its id."""
    with remote.client() as client:
        if replan is None:
            if (now, news, steadiness) != (None, NewsFlags(), SteadinessFlags()):
                raise InputError("the flags of a replan need the plan in force: --replan RESULT")
            loaded, options = first_plan(source, goal, initial, "submit")
        elif now is None:
            raise InputError("--replan needs --now TIME")
        else:
            read = read_with_plan(source, replan, "submit", "--replan")
            loaded, options = next_plan(source, goal, initial, read, now, news, steadiness)
        with times_in(loaded.clock):
            solve_id = client.submit(loaded.problem, key=key, **search.options() | options)
    # The server stores only the problem, so this is the one chance to say what that lacks.
    warn(problem_line(loaded.problem), *reading_lines(loaded))
    say(solve_id)
