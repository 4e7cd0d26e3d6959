"""Writes a problem or a result in the format that a file's suffix names."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Progress, Result
from hgsa_client import tables
from hgsa_client.errors import InputError
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.files.disk import FilePath, check_writable, write_atomically
from hgsa_client.formats.json_writing import problem_json, result_json
from hgsa_client.formats.kinds import Kind, refuse_replacing
from hgsa_client.tables.writing.pages import Page
from hgsa_client.ticks import Clock
from hgsa_messages.memory import as_planned, remembering

PROBLEM_SUFFIXES = RESULT_SUFFIXES = (".json", *tables.OUTPUT_SUFFIXES)
CHART_SUFFIXES = (".html", ".svg")


def write_result(path: FilePath, problem: Problem, result: Result, *, force: bool = False) -> None:
    """Write a result as .json, .csv, .tsv or .xlsx, or its Gantt chart as .html or .svg.

    Only with `force` does it replace a file of another kind.
    """
    kind: Kind = "chart" if Path(path).suffix.lower() in CHART_SUFFIXES else "plan"
    suffix = output_suffix(path, RESULT_SUFFIXES + CHART_SUFFIXES, kind, force=force)
    write_atomically(path, render_result(problem, result, suffix))


def output_suffix(path: FilePath, allowed: Sequence[str], kind: Kind, *, force: bool) -> str:
    """The format that `path` asks for. Refuses a path that cannot or should not be written."""
    suffix = Path(path).suffix.lower()
    if suffix not in allowed:
        choices = f"{', '.join(allowed[:-1])} or {allowed[-1]}" if allowed[1:] else allowed[0]
        raise InputError(f"cannot write {path}: its name must end in {choices}")
    check_writable(path)
    refuse_replacing(path, kind, force=force)
    return suffix


def render_problem(problem: Problem, suffix: str, clock: Clock | None = None) -> bytes:
    if suffix == ".json":
        return problem_json(problem).encode()
    return tables.render_problem(problem, suffix, clock)


@as_input_errors()
def render_result(
    problem: Problem,
    result: Result,
    suffix: str,
    history: Iterable[Progress] = (),
    clock: Clock | None = None,
    old_plan: Schedule | None = None,
    fold: bool = False,
    *,
    left_out: Sequence[str] = (),
    shortfalls: Sequence[str] = (),
    further: Sequence[Page] = (),
) -> bytes:
    """`left_out` and `shortfalls`, as a `LoadedProblem` has them, stand beside the headline.

    A workbook also gets the `further` sheets.
    """
    if suffix == ".json":
        return result_json(remembering(problem, result)).encode()
    if result.HasField("memory"):
        problem = as_planned(problem, result)
    result = remembering(problem, result)
    if suffix in CHART_SUFFIXES:
        from hgsa_client import charts  # here, to keep start-up short

        draw = charts.gantt_html if suffix == ".html" else charts.gantt_svg
        return draw(
            problem,
            result,
            history,
            clock=clock,
            fold=fold,
            old_plan=old_plan,
            left_out=left_out,
            shortfalls=shortfalls,
        ).encode()
    return tables.render_result(
        problem,
        result,
        suffix,
        clock,
        old_plan,
        left_out=left_out,
        shortfalls=shortfalls,
        further=further,
    )
