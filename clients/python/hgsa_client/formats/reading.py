"""Reads a problem or a result from any kind of file."""

import dataclasses
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath
from typing import Literal, get_args

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client import tables
from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.files.decoding import decode_text
from hgsa_client.files.disk import FilePath, read_bytes
from hgsa_client.formats import job_shops
from hgsa_client.formats.json_reading import parse_json
from hgsa_client.formats.kinds import refuse_plan_as_problem
from hgsa_client.tables.options import TableOptions
from hgsa_client.ticks import Clock, finer
from hgsa_messages.ticks import finest_tick
from hgsa_shop.model.schedule import OperationKey

Format = Literal["json", "table", "jobshop", "fjs"]

_FORMAT_OF_SUFFIX: dict[str, Format] = {".json": "json", ".fjs": "fjs"}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What a file does not say about itself.

    Attributes:
        format: Default: by the file's suffix, else by its content.
        encoding: The text encoding. Default: detected.
        no_wait: Makes each job of a job-shop text file one 0-wait group.
        table: How to read a table.
        new_orders: Orders to read as if a table had them too.
    """

    format: Format | None = None
    encoding: str | None = None
    no_wait: bool = False
    table: TableOptions = field(default_factory=TableOptions)
    new_orders: Sequence[tables.NewOrder] = ()


@dataclass(frozen=True)
class LoadedProblem(tables.TableProblem):
    format: Format = "json"


def read_problem(path: FilePath, options: ReadOptions | None = None) -> Problem:
    """Read a problem from JSON, a table, or job-shop text. A server validates it."""
    return load_problem(path, options).problem


def read_result(path: FilePath) -> Result:
    """Read a result from JSON."""
    data = read_bytes(path)
    with _faults_in(Path(path).name):
        return parse_json(decode_text(data).text, Result)


def load_problem(
    path: FilePath, options: ReadOptions | None = None, in_plan: Collection[OperationKey] = ()
) -> LoadedProblem:
    """`in_plan` is the work of the plan in force, which can place what a table calls done."""
    return parse_problem(read_bytes(path), Path(path).name, options, in_plan)


def parse_problem(
    data: bytes,
    name: str,
    options: ReadOptions | None = None,
    in_plan: Collection[OperationKey] = (),
) -> LoadedProblem:
    options = options or ReadOptions()
    with _faults_in(name):
        if options.format not in (None, *get_args(Format)):
            raise InputError(f"the format is one of {', '.join(get_args(Format))}")
        if not data.strip():
            raise InputError("the file is empty")
        kind = options.format or detect_format(data, name, options.encoding)
        if options.no_wait and kind in ("json", "table"):
            raise InputError("--no-wait is for job-shop text; this file states its own groups")
        if kind == "table":
            read = tables.read_problem(
                data, name, _table_options(options), in_plan, options.new_orders
            )
        elif options.new_orders:
            raise InputError(
                "only a table takes an item or rows: add the order to this file itself"
            )
        else:
            problem, notes = _parse_text(data, name, kind, options)
            read = tables.apply_options(problem, _table_options(options))
            read = replace(read, notes=(*notes, *read.notes))
        return LoadedProblem(format=kind, **vars(read))


def _parse_text(
    data: bytes, name: str, kind: Format, options: ReadOptions
) -> tuple[Problem, tuple[str, ...]]:
    text, notes = decode_text(data, options.encoding)
    if kind == "json":
        try:
            return parse_json(text, Problem), notes
        except InputError:
            refuse_plan_as_problem(data, name)
            raise
    parse = job_shops.parse_flexible_job_shop if kind == "fjs" else job_shops.parse_job_shop
    problem, layout_notes = parse(text, options.no_wait)
    return problem, (*notes, *layout_notes)


def load_result(path: FilePath, loaded: LoadedProblem, options: ReadOptions) -> Result:
    return parse_result(read_bytes(path), Path(path).name, loaded, options)


def parse_result(data: bytes, name: str, loaded: LoadedProblem, options: ReadOptions) -> Result:
    """Read a result from JSON or from a table, whose times need the problem's clock."""
    with _faults_in(name):
        if PurePath(name).suffix.lower() not in tables.SUFFIXES:
            return parse_json(decode_text(data).text, Result)
        return tables.read_result(data, name, loaded.problem, loaded.clock, _table_options(options))


def beside_plan(
    loaded: LoadedProblem,
    read_plan: Callable[[LoadedProblem], Result],
    read_again: Callable[[Collection[OperationKey]], LoadedProblem] | None,
) -> tuple[LoadedProblem, Result]:
    """The problem and a saved result. We chose a table's ticks, so we may choose finer ones.

    For a plan in force, `read_again` gives the problem with the finished work that it can place.
    """
    result = read_plan(loaded)
    planned = {(row.product_id, row.operation_id) for row in result.schedule.operations}
    if read_again and planned & loaded.finished:
        loaded = read_again(planned)
        result = read_plan(loaded)
    if loaded.format == "table" and loaded.clock.tick and result.HasField("time_unit"):
        problem = finer(loaded.problem, finest_tick(loaded.problem, result))
        clock = dataclasses.replace(loaded.clock, tick=Clock.of(problem).tick)
        loaded = dataclasses.replace(loaded, problem=problem, clock=clock)
    return loaded, result


def detect_format(data: bytes, name: str, encoding: str | None) -> Format:
    suffix = PurePath(name).suffix.lower()
    if suffix in _FORMAT_OF_SUFFIX:
        return _FORMAT_OF_SUFFIX[suffix]
    if suffix in tables.SUFFIXES or tables.is_workbook(data):
        return "table"
    text = decode_text(data, encoding).text
    if text.lstrip().startswith("{"):
        return "json"
    if not job_shops.has_the_shape(text) and tables.looks_like_table(data):
        return "table"
    return "fjs" if job_shops.has_flexible_header(text) else "jobshop"


def _table_options(options: ReadOptions) -> TableOptions:
    return dataclasses.replace(options.table, encoding=options.encoding or options.table.encoding)


@contextmanager
def _faults_in(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if isinstance(error, QuestionsError) or str(error).startswith(name):
            raise
        raise InputError(f"{name}: {error}") from error
