"""`hgsa convert`."""

from pathlib import Path
from typing import Annotated, Any

from hgsa_client import formats
from hgsa_client.cli.flags.declaring import Force, flag, output_flag
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.summary import problem_line, reading_lines, wrote_lines
from hgsa_client.cli.printing.terminal import say
from hgsa_client.errors import InputError
from hgsa_client.files.disk import write_atomically
from hgsa_client.formats.kinds import Kind
from hgsa_client.tables import OUTPUT_SUFFIXES
from hgsa_client.tables.writing.problems import render_files


def _apart(kind: str) -> Any:
    return flag("FILE", f"Write the {kind} as a table in a further file.")


def convert(
    source: ProblemSource,
    output: Annotated[Path, output_flag("Write the problem as .json, .csv, .tsv or .xlsx.")],
    downtime_output: Annotated[Path | None, _apart("downtime")] = None,
    machines_output: Annotated[Path | None, _apart("machines")] = None,
    shifts_output: Annotated[Path | None, _apart("shifts")] = None,
    changeovers_output: Annotated[Path | None, _apart("changeovers")] = None,
    people_output: Annotated[Path | None, _apart("people")] = None,
    tools_output: Annotated[Path | None, _apart("tools")] = None,
    links_output: Annotated[Path | None, _apart("links")] = None,
    force: Force = False,
) -> None:
    """Write a problem in another format, losing nothing."""
    asked: dict[Kind, Path | None] = {
        "downtime": downtime_output,
        "machines": machines_output,
        "shifts": shifts_output,
        "changeovers": changeovers_output,
        "people": people_output,
        "tools": tools_output,
        "links": links_output,
    }
    apart = {kind: path for kind, path in asked.items() if path}
    paths = [output, *apart.values()]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("two of the outputs name the same file")
    source.refuse_overwriting(*paths)
    allowed = OUTPUT_SUFFIXES if apart else formats.PROBLEM_SUFFIXES
    suffix = formats.output_suffix(output, allowed, "problem", force=force)
    suffixes: dict[str, str] = {
        kind: formats.output_suffix(path, OUTPUT_SUFFIXES, kind, force=force)
        for kind, path in apart.items()
    }
    loaded = source.read()
    if apart:
        files = render_files(loaded.problem, suffix, loaded.clock, **suffixes)
    else:
        files = [formats.render_problem(loaded.problem, suffix, loaded.clock)]
    for path, data in zip(paths, files, strict=True):
        write_atomically(path, data)
    say(problem_line(loaded.problem), *reading_lines(loaded), *wrote_lines(paths))
