"""The FILE argument, and the flags that say how to read it."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from hgsa_client.cli.flags.declaring import Force, flag, switch
from hgsa_client.cli.flags.tables import TableFlags
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.errors import InputError
from hgsa_client.files.disk import check_writable, write_atomically
from hgsa_client.formats import LoadedProblem, ReadOptions, load_problem
from hgsa_client.formats.kinds import refuse_replacing
from hgsa_client.formats.reading import Format
from hgsa_client.tables import NewOrder
from hgsa_client.tables.mapping import mapping_json
from hgsa_client.tables.options import FILES, files_of

_PANEL = "Reading the problem"


@dataclass(frozen=True, kw_only=True)
class ProblemSource:
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="The problem: JSON, a table or workbook, or job-shop text."
        ),
    ]
    format: Annotated[
        Format | None,
        flag(
            "NAME",
            "json, table, jobshop or fjs. Default: by the file's suffix, else by its content.",
            _PANEL,
        ),
    ] = None
    encoding: Annotated[
        str | None,
        flag("NAME", "Such as cp1250. Default: detected.", _PANEL),
    ] = None
    no_wait: Annotated[
        bool, switch("--no-wait", "Make each job of a job-shop text file one 0-wait group.", _PANEL)
    ] = False
    table: TableFlags
    force: Force = False

    def read(self, new_orders: Sequence[NewOrder] = ()) -> LoadedProblem:
        options, mapping = self.options(new_orders), self.table.save_mapping
        if mapping:
            if mapping != self.table.mapping:
                self.refuse_overwriting(mapping)
            check_writable(mapping)
            refuse_replacing(mapping, "mapping", force=self.force)
        loaded = load_problem(self.file, options)
        for note in loaded.notes:
            warn(note)
        if mapping:
            table = dataclasses.replace(
                options.table, encoding=self.encoding or options.table.encoding
            )
            write_atomically(mapping, mapping_json(table))
            warn(f"Saved these flags: read the next such table with --mapping {mapping}.")
        return loaded

    @property
    def date_order(self) -> str | None:
        return self.table.options().date_order

    def files(self) -> list[Path]:
        """What the problem is read from, and no output may replace."""
        options = self.table.options()
        others = [self.table.mapping, *(it for kind in FILES for it in files_of(options, kind))]
        return [self.file, *(file for file in others if isinstance(file, Path))]

    def refuse_overwriting(self, *outputs: Path) -> None:
        for path in outputs:
            if path.exists() and any(
                file.exists() and path.samefile(file) for file in self.files()
            ):
                raise InputError(f"cannot write {path}: the problem is read from it")

    def options(self, new_orders: Sequence[NewOrder] = ()) -> ReadOptions:
        return ReadOptions(
            format=self.format,
            encoding=self.encoding,
            no_wait=self.no_wait,
            table=self.table.options(),
            new_orders=new_orders,
        )
