"""The FILE argument, and the flags that say how to read it."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.cli.table_flags import TableFlags
from hgsa_client.cli.terminal import warn
from hgsa_client.errors import InputError
from hgsa_client.formats import LoadedProblem, ReadOptions, load_problem, load_result
from hgsa_client.formats.reading import Format
from hgsa_client.saved_schedule import finest_tick
from hgsa_client.ticks import Clock, finer

_PANEL = "Reading the problem"


@dataclass(frozen=True, kw_only=True)
class ProblemSource:
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="The problem: JSON, a CSV or XLSX table, or job-shop text."
        ),
    ]
    format: Annotated[
        Format | None,
        typer.Option(
            metavar="NAME",
            help="json, table, jobshop or fjs. Default: by the file's suffix, else by its content.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    encoding: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Such as cp1250. Default: detected.", rich_help_panel=_PANEL
        ),
    ] = None
    no_wait: Annotated[
        bool,
        typer.Option(
            "--no-wait",
            help="Make each job of a job-shop text file one 0-wait group.",
            rich_help_panel=_PANEL,
        ),
    ] = False
    table: TableFlags

    def read(self) -> LoadedProblem:
        loaded = load_problem(self.file, self.options())
        for note in loaded.notes:
            warn(note)
        return loaded

    def read_with(self, result_file: Path) -> tuple[LoadedProblem, Result]:
        """The problem and a saved result. We chose a table's ticks, so we may choose finer ones."""
        loaded = self.read()
        result = load_result(result_file, loaded, self.options())
        if loaded.format == "table" and loaded.clock.tick and result.HasField("time_unit"):
            problem = finer(loaded.problem, finest_tick(loaded.problem, result))
            clock = dataclasses.replace(loaded.clock, tick=Clock.of(problem).tick)
            loaded = dataclasses.replace(loaded, problem=problem, clock=clock)
        return loaded, result

    def files(self) -> list[Path]:
        """What the problem is read from, and no output may replace."""
        downtime = self.table.options().downtime
        return [self.file, downtime] if isinstance(downtime, Path) else [self.file]

    def refuse_overwriting(self, *outputs: Path) -> None:
        for path in outputs:
            if path.exists() and any(
                file.exists() and path.samefile(file) for file in self.files()
            ):
                raise InputError(f"cannot write {path}: the problem is read from it")

    def options(self) -> ReadOptions:
        return ReadOptions(
            format=self.format,
            encoding=self.encoding,
            no_wait=self.no_wait,
            table=self.table.options(),
        )
