"""The flags that say how to read a table, shared by every command that takes a problem."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from hgsa_client.errors import InputError
from hgsa_client.tables.options import TableOptions


def _time(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel="Times")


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
    downtime: Annotated[Path | None, _time("FILE", "A table of downtime: machine, start, end.")] = (
        None
    )
    column: Annotated[
        list[str] | None,
        _table("FIELD=HEADER", "Which column holds a field, as in machine=Cell. Repeatable."),
    ] = None
    sheet: Annotated[str | None, _table("NAME", "The sheet that holds the routing.")] = None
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
        return TableOptions(columns=columns, **values)
