"""Reads a problem and its plan, and knows when one has been given for the other."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.summary import say_remarks
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.errors import InputError
from hgsa_client.files.disk import read_bytes
from hgsa_client.formats import LoadedProblem, load_problem, load_result
from hgsa_client.formats.kinds import Kind, kind_of
from hgsa_client.formats.reading import beside_plan
from hgsa_client.replanning.present import read_now, shop_at
from hgsa_client.tables import NewOrder
from hgsa_client.tables.results.reading import no_plan
from hgsa_client.text.pasting import command_line


def read_with_plan(
    source: ProblemSource, plan: Path, command: str, *flag: str, new_orders: Sequence[NewOrder] = ()
) -> tuple[LoadedProblem, Result]:
    """`flag` is the one that names the plan in `command`, if any does."""
    try:
        loaded, options = source.read(new_orders), source.options(new_orders)
        reread = None if "--initial" in flag else partial(load_problem, source.file, options)
        return beside_plan(loaded, lambda it: load_result(plan, it, options), reread)
    except InputError:
        first, second = _kind(source.file), _kind(plan)
        if first == "plan" and second != "plan":
            right = command_line(["hgsa", command, str(plan), *flag, str(source.file)])
            raise InputError(
                f"{source.file.name} is a plan, and the problem comes first: {right}"
            ) from None
        if second == "problem":
            raise no_plan(plan.name) from None
        raise


def shop_of(
    loaded: LoadedProblem, saved: Result, now: str | None, date_order: str | None
) -> Problem:
    """The problem that a saved plan is for: with its stops, and at `--now` or else at its own."""
    present = None if now is None else read_now(now, loaded, saved, date_order, warn)
    problem, remarks = shop_at(loaded, saved, present)
    say_remarks(remarks)
    return problem


def _kind(path: Path) -> Kind | None:
    return kind_of(read_bytes(path))
