"""The flags that say how to read a table, shared by every command that takes a problem."""

from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from hgsa_client.cli.flags.declaring import flag, switch
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import Setting, flag_for
from hgsa_client.files.disk import read_bytes
from hgsa_client.tables.mapping import with_mapping
from hgsa_client.tables.options import CHOICES, LISTS, PAIRS, TableOptions

_ANSWERS = "Answers (a table that needs one asks for it)"
_BESIDE = "Tables beside the routing (each a file, or a sheet of its workbook)"

_time = partial(flag, panel="Times")
_file = partial(flag, "FILE", panel=_BESIDE)
_table = partial(flag, panel="Tables")
_answer = partial(flag, panel=_ANSWERS)
_switch = partial(switch, panel=_ANSWERS)


def _choice(option: str, help_text: str) -> Any:
    return _answer("|".join(CHOICES[option]), help_text)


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
    people: Annotated[
        Path | None,
        _file("People: person, skills, calendar, machines at once."),
    ] = None
    tools: Annotated[Path | None, _file("Tools and fixtures: tool, count.")] = None
    links: Annotated[Path | None, _file("Links: from order, from step, to order, to step.")] = None
    shifts: Annotated[Path | None, _file("Working hours: days, from, to.")] = None
    holidays: Annotated[Path | None, _file("Dates on which no shift starts.")] = None
    changeovers: Annotated[
        Path | None, _file("Changeovers: machine, from, to, duration; or a matrix.")
    ] = None
    downtime: Annotated[
        list[Path] | None,
        _file("Downtime: machine, start, end. Repeatable."),
    ] = None
    progress: Annotated[
        Path | None, _file("Work that has begun: order, operation, actual start, actual end.")
    ] = None
    column: Annotated[
        list[str] | None,
        _table("FIELD=HEADER", "Which column holds a field, as in machine=Cell. Repeatable."),
    ] = None
    sheet: Annotated[str | None, _table("NAME", "The sheet that holds the routing.")] = None
    downtime_sheet: Annotated[
        str | None, _table("NAME", "The sheet that holds the downtime; '' for none.")
    ] = None
    read_sheet: Annotated[
        list[str] | None, _table("NAME=KIND", "What a sheet holds, as in Rota=shifts. Repeatable.")
    ] = None
    skip_sheet: Annotated[list[str] | None, _table("NAME", "Leave a sheet out. Repeatable.")] = None
    skip_column: Annotated[
        list[str] | None, _table("HEADER", "Leave a column out, in every table. Repeatable.")
    ] = None
    skip_order: Annotated[list[str] | None, _table("ID", "Leave an order out. Repeatable.")] = None
    mapping: Annotated[
        Path | None, _table("FILE", "Read the table as --save-mapping recorded it.")
    ] = None
    save_mapping: Annotated[
        Path | None, _table("FILE", "Record these flags, for the next export of this kind.")
    ] = None
    per_piece: Annotated[
        bool, _switch("--per-piece", "A time beside a quantity is for one piece.")
    ] = False
    per_lot: Annotated[bool, _switch("--per-lot", "It is for the whole lot.")] = False
    status: Annotated[
        list[str] | None,
        _answer(
            "TEXT=STATUS", "What a status means: open, running, done or cancelled. Repeatable."
        ),
    ] = None
    extra_machine: Annotated[
        list[str] | None,
        _answer("ID", "A machine that is real, though only one table has it. Repeatable."),
    ] = None
    order: Annotated[
        str | None,
        _answer("SOURCE", "What orders the operations: predecessors, successors, numbers or rows."),
    ] = None
    priority: Annotated[
        str | None,
        _choice("priority", "Which priority is the most urgent."),
    ] = None
    machine_lists: Annotated[
        str | None, _choice("machine_lists", "Whether a cell such as 'M1, M2' is a list or one id.")
    ] = None
    matrix: Annotated[str | None, _choice("matrix", "What the times across a row are.")] = None
    repeats: Annotated[
        str | None,
        _choice("repeats", "What an operation's further rows are."),
    ] = None
    zero_wait_after: Annotated[
        str | None,
        _choice("zero_wait_after", "Which of several predecessors a 0-wait 'yes' follows."),
    ] = None
    similar_ids: Annotated[
        str | None, _choice("similar_ids", "Whether ids such as 'Mill' and 'mill' are one.")
    ] = None
    decimal: Annotated[
        str | None, _choice("decimal", "The decimal mark, for numbers such as 1,500.")
    ] = None
    date_order: Annotated[
        str | None, _choice("date_order", "Day or month first, for dates such as 02/03/2026.")
    ] = None
    capacity: Annotated[
        str | None,
        _choice("capacity", "Whether a capacity counts lots at once, or pieces a cycle or load."),
    ] = None
    colons: Annotated[str | None, _choice("colons", "What a time such as 1:30 is.")] = None
    days: Annotated[
        str | None, _choice("days", "What a day of work is, on a machine with shifts.")
    ] = None
    due_dates: Annotated[
        str | None, _choice("due_dates", "Which of an order's several due dates counts.")
    ] = None
    due_midnight: Annotated[
        str | None, _choice("due_midnight", "When an order is due whose date has the time 00:00.")
    ] = None
    need_lists: Annotated[
        str | None, _choice("need_lists", "Whether a step needs any or all of a list of tools.")
    ] = None
    quantities: Annotated[
        str | None, _choice("quantities", "Which table's quantity counts, where they differ.")
    ] = None
    unmatched_orders: Annotated[
        str | None, _choice("unmatched_orders", "What becomes of an order that only one table has.")
    ] = None
    empty_machines: Annotated[
        str | None, _choice("empty_machines", "What an empty machine cell stands for.")
    ] = None
    empty_calendars: Annotated[
        str | None,
        _choice("empty_calendars", "A machine that the shifts do not name always works."),
    ] = None
    empty_owners: Annotated[
        str | None, _choice("empty_owners", "Whose a shift or a stop is that names no machine.")
    ] = None
    empty_times: Annotated[
        str | None, _choice("empty_times", "A step with a setup and no run time has none.")
    ] = None
    branches: Annotated[
        str | None, _choice("branches", "When an order's sub-assemblies or further sequences run.")
    ] = None
    routing_version: Annotated[
        list[str] | None, _answer("ID", "Which version of a routing counts. Repeatable.")
    ] = None
    unit_of: Annotated[
        list[str] | None,
        _answer("HEADER=UNIT", "The unit of one column's bare numbers. Repeatable."),
    ] = None
    shift_days: Annotated[
        str | None, _choice("shift_days", "When shifts run that name no days.")
    ] = None
    long_shifts: Annotated[
        str | None, _choice("long_shifts", "Shifts such as 8:00 to 5:00 do last nearly a day.")
    ] = None
    downtime_dates: Annotated[
        str | None, _choice("downtime_dates", "Downtime with no date is on the plan's first day.")
    ] = None
    after_downtime: Annotated[
        str | None,
        _choice(
            "after_downtime", "Machines work on after the last night that is listed as downtime."
        ),
    ] = None
    unknown_families: Annotated[
        str | None,
        _choice("unknown_families", "Families that only the changeovers have are no slip."),
    ] = None
    trust: Annotated[
        str | None, _choice("trust", "Which is right, where a status and its times disagree.")
    ] = None
    early_work: Annotated[
        str | None,
        _choice(
            "early_work", "Work that runs since before the plan's start still needs its whole time."
        ),
    ] = None
    progress_lists: Annotated[
        str | None,
        _choice(
            "progress_lists",
            "Whether the progress lists all work that has begun, or only the exceptions.",
        ),
    ] = None
    hidden_rows: Annotated[
        str | None, _choice("hidden_rows", "What becomes of a workbook's hidden rows.")
    ] = None
    formulas: Annotated[
        str | None,
        _choice("formulas", "Take the saved values of formulas that may be out of date."),
    ] = None
    empty_cells: Annotated[
        str | None,
        _choice(
            "empty_cells", "Empty cells are empty, in a format that shows errors as empty too."
        ),
    ] = None

    def options(self) -> TableOptions:
        values = asdict(self)
        del values["mapping"], values["save_mapping"]
        typed = {option: values.pop(_parameter(option)) or () for option in (*LISTS, *PAIRS)}
        options = TableOptions(**values)
        for option, texts in typed.items():
            for text in texts:
                options = options.with_setting(Setting(option, text))
        for field, _, header in (pair.partition("=") for pair in typed["columns"]):
            if options.columns[field] != header:
                raise InputError(f"--column names two columns for {field!r}")
        if self.mapping is None:
            return options
        return with_mapping(options, read_bytes(self.mapping), self.mapping.name)


def _parameter(option: str) -> str:
    return flag_for(option).removeprefix("--").replace("-", "_")
