"""The flags that say how to read a table, shared by every command that takes a problem."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from hgsa_client.errors import InputError
from hgsa_client.files import read_bytes
from hgsa_client.tables.mapping import with_mapping
from hgsa_client.tables.options import TableOptions


def _time(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel="Times")


def _file(help_text: str) -> Any:
    panel = "Tables beside the routing (each a file, or a sheet of its workbook)"
    return typer.Option(metavar="FILE", help=help_text, rich_help_panel=panel)


def _table(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel="Tables")


@dataclass(frozen=True)
class TableFlags:
    unit: Annotated[
        str | None,
        _time("s|min|h|d|ticks", "The unit of bare numbers, and of the output. Default: min."),
    ] = None
    start: Annotated[
        str | None,
        _time("DATE", "When the plan starts, as in '2026-03-02 06:00'. Times can then be dates."),
    ] = None
    timezone: Annotated[
        str | None,
        _time("ZONE", "The zone of clock times, as in Europe/Berlin. Default: this computer's."),
    ] = None
    orders: Annotated[Path | None, _file("Orders: order, item, quantity, due date.")] = None
    machines: Annotated[Path | None, _file("Machines: machine, capacity, calendar.")] = None
    shifts: Annotated[Path | None, _file("Working hours: days, from, to.")] = None
    holidays: Annotated[Path | None, _file("Dates on which no shift starts.")] = None
    changeovers: Annotated[
        Path | None, _file("Changeovers: machine, from, to, duration; or a matrix.")
    ] = None
    downtime: Annotated[list[Path] | None, _file("Downtime: machine, start, end. Repeatable.")] = (
        None
    )
    progress: Annotated[
        Path | None, _file("Work that has begun: order, operation, actual start, actual end.")
    ] = None
    per_piece: Annotated[
        bool,
        typer.Option(
            "--per-piece",
            help="The duration is for one piece, so multiply it by the quantity.",
            rich_help_panel="Tables",
        ),
    ] = False
    column: Annotated[
        list[str] | None,
        _table("FIELD=HEADER", "Which column holds a field, as in machine=Cell. Repeatable."),
    ] = None
    mapping: Annotated[
        Path | None, _table("FILE", "Read the table as --save-mapping recorded it.")
    ] = None
    save_mapping: Annotated[
        Path | None, _table("FILE", "Record these flags, for the next export of this kind.")
    ] = None
    priority: Annotated[
        str | None, _table("low-first|high-first", "Which priority is the most urgent.")
    ] = None
    machine_lists: Annotated[
        str | None, _table("split|whole", "Whether a cell such as 'M1, M2' is a list or one id.")
    ] = None
    matrix: Annotated[
        str | None, _table("MEANING", "What the times across a row are: steps or alternatives.")
    ] = None
    sheet: Annotated[str | None, _table("NAME", "The sheet that holds the routing.")] = None
    skip_sheet: Annotated[list[str] | None, _table("NAME", "Leave a sheet out. Repeatable.")] = None
    downtime_sheet: Annotated[
        str | None, _table("NAME", "The sheet that holds the downtime; '' for none.")
    ] = None
    order: Annotated[
        str | None,
        _table("SOURCE", "What orders the operations: predecessors, successors, numbers or rows."),
    ] = None
    repeats: Annotated[
        str | None,
        _table("MEANING", "What an operation's further rows are: alternatives or steps."),
    ] = None
    zero_wait_after: Annotated[
        str | None, _table("all|first", "Which of several predecessors a 0-wait 'yes' follows.")
    ] = None
    similar_ids: Annotated[
        str | None, _table("same|distinct", "Whether ids such as 'Mill' and 'mill' are one.")
    ] = None
    decimal: Annotated[
        str | None, _table("point|comma", "The decimal mark, for numbers such as 1,500.")
    ] = None
    date_order: Annotated[
        str | None, _table("dmy|mdy", "Day or month first, for dates such as 02/03/2026.")
    ] = None

    def options(self) -> TableOptions:
        values = asdict(self)
        columns: dict[str, str] = {}
        for pair in values.pop("column") or ():
            field, equals, header = pair.partition("=")
            if not equals:
                raise InputError(f"--column takes FIELD=HEADER, as in machine=Cell, not {pair!r}")
            if columns.setdefault(field, header) != header:
                raise InputError(f"--column names two columns for {field!r}")
        del values["mapping"], values["save_mapping"]
        options = TableOptions(
            columns=columns, skip_sheets=values.pop("skip_sheet") or (), **values
        )
        if self.mapping is None:
            return options
        return with_mapping(options, read_bytes(self.mapping), self.mapping.name)
