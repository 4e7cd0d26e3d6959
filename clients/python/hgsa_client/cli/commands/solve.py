"""`hgsa solve`."""

from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.requests import Initial, first_plan
from hgsa_client.cli.solving import Solving


def solve(source: ProblemSource, solving: Solving, initial: Initial = None) -> None:
    """Make a plan. Ctrl-C stops the search and keeps the best plan so far."""
    solving.outputs.check(source)
    solving.solve(*first_plan(source, solving.goal, initial, "solve"))
