"""`hgsa convert`."""

from pathlib import Path
from typing import Annotated

import typer

from hgsa_client import formats
from hgsa_client.cli.problem_source import ProblemSource
from hgsa_client.cli.summary import problem_line
from hgsa_client.cli.terminal import say
from hgsa_client.errors import InputError
from hgsa_client.files import write_atomically
from hgsa_client.tables import OUTPUT_SUFFIXES
from hgsa_client.tables.writing.problems import render_files


def convert(
    source: ProblemSource,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the problem as .json, .csv, .tsv or .xlsx.",
        ),
    ],
    downtime_output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the downtime as a table of its own."),
    ] = None,
) -> None:
    """Write a problem in another format, losing nothing."""
    paths = [output] if downtime_output is None else [output, downtime_output]
    allowed = formats.PROBLEM_SUFFIXES if downtime_output is None else OUTPUT_SUFFIXES
    suffixes = [formats.output_suffix(path, allowed) for path in paths]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("--output and --downtime-output name the same file")
    source.refuse_overwriting(*paths)
    loaded = source.read()
    if downtime_output is None:
        files = [formats.render_problem(loaded.problem, suffixes[0], loaded.clock)]
    else:
        files = render_files(loaded.problem, suffixes[0], suffixes[1], loaded.clock)
    say(problem_line(loaded.problem))
    for path, data in zip(paths, files, strict=True):
        write_atomically(path, data)
        say(f"Wrote     {path}")
