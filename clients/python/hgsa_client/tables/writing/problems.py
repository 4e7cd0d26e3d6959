"""Writes a `Problem` as a routing table that reads back with the same meaning.

Each operation of each order gets its own rows, and 0-wait groups are labelled G1, G2 and so on.
What holds for the whole problem is a column with one value. A problem with no `time_unit` has
"(ticks)" in its headers.
"""

import re
from collections.abc import Iterable
from typing import Any

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.figures import objectives
from hgsa_client.tables.cells.grid import cited
from hgsa_client.tables.fields.ids import likeness
from hgsa_client.tables.fields.scale import Scale
from hgsa_client.tables.fields.table import is_nothing
from hgsa_client.tables.options import NamedBytes, TableOptions
from hgsa_client.tables.problems.reading import read_problem
from hgsa_client.tables.shop.resources import with_holders
from hgsa_client.tables.writing.losses import check_cells, check_same
from hgsa_client.tables.writing.pages import Page
from hgsa_client.tables.writing.records import Record, product_records
from hgsa_client.tables.writing.saving import save
from hgsa_client.tables.writing.shop_pages import machine_records, shop_pages
from hgsa_client.tables.writing.time_columns import TimeColumns, tick_text
from hgsa_client.ticks import Clock
from hgsa_client.ticks.clock import format_moment
from hgsa_client.ticks.refining import tick_fields
from hgsa_client.ticks.units import TICKS

_NOUNS = {"downtime": "downtime, or a machine that no operation uses"}
_MAY_BE_A_LIST = re.compile(r"[^\w .-]| or | oder | ou |或|\d \w*\d")


def render_problem(problem: Problem, suffix: str, clock: Clock | None = None) -> bytes:
    """One file. Refuses by name whatever it could not give back."""
    return render_files(problem, suffix, clock)[0]


def render_files(
    problem: Problem, suffix: str, clock: Clock | None = None, **suffixes: str
) -> list[bytes]:
    """The routing, and then each other table that is given a suffix."""
    check_cells(problem)
    clock = clock or Clock.of(problem)
    ticks = {value for _, _, value in tick_fields(problem)}
    times = TimeColumns.fitting(ticks, clock)
    has_sheets = suffix == ".xlsx"
    apart = has_sheets or "machines" in suffixes  # otherwise each row says what its machine is like
    pages = shop_pages(problem, times, list_machines=apart)
    settings = _settings(problem, clock, times, ticks)
    own = [_routing_page(problem, settings, times, with_machines=not apart)]
    for kind, page in pages.items():
        if page.rows and kind not in suffixes:
            if not has_sheets:
                raise InputError(
                    f"one {suffix} file cannot hold {_NOUNS.get(kind, kind)} "
                    f"({cited(dict.fromkeys(row[0] for row in page.rows))}). "
                    f"Write .xlsx, or name a further file with --{kind}-output"
                )
            own.append(page)
    files = {kind: save([pages[kind]], ending) for kind, ending in suffixes.items()}
    routing = save(own, suffix)
    beside: dict[str, Any] = {
        kind: NamedBytes(f"the table of {kind}", data) for kind, data in files.items()
    }
    try:
        again = read_problem(routing, "the table", TableOptions(**beside)).problem
    except InputError as error:
        raise InputError(f"a table cannot hold this problem: in {error}") from None
    check_same(problem, again)
    return [routing, *files.values()]


def _routing_page(
    problem: Problem, settings: Record, times: TimeColumns, *, with_machines: bool
) -> Page:
    machines = machine_records(problem) if with_machines else {}
    records = [
        record | machines.get(str(record["machine"]), {})
        for product in problem.products
        for record in product_records(product, times, has_shifts=bool(problem.calendars))
    ]
    header = ["product", "operation", "machine", times.header("duration"), "predecessors"]
    if records:
        records[0] |= settings
        names = dict.fromkeys(name for record in records for name in record if name not in header)
        header += [it for it in names if any(each.get(it) not in (None, "") for each in records)]
    if "family" not in header and any(machine.changeovers for machine in problem.machines):
        header.append("family")  # or each product would be read as a family
    return Page("Routing", header, [[record.get(name) for name in header] for record in records])


def _settings(problem: Problem, clock: Clock, times: TimeColumns, ticks: set[int]) -> Record:
    settings: Record = {"problem name": problem.name}
    operations = (each for product in problem.products for each in product.operations)
    if problem.earliest_start or any(each.HasField("actual") for each in operations):
        settings[times.header("plan earliest start")] = times.value(problem.earliest_start)
    if origin := clock.moment(0):
        settings["time origin"] = format_moment(origin)
    settings["time zone"] = problem.time_zone or ("UTC" if problem.calendars else "")
    settings["objective"] = objectives.NAMES.get(problem.objective)
    if problem.HasField("just_in_time_margin"):
        settings[times.header("just in time")] = times.value(problem.just_in_time_margin)
    if tick := clock.tick:
        seconds = [each * tick for each in ticks]
        if times.unit == TICKS or Scale.fitting(seconds, Clock(unit=times.unit)) != Scale(tick):
            settings["tick length"] = tick_text(tick)
    kinds = [[each.id for each in problem.machines]]
    kinds[0] += [each.id for each in with_holders(problem.resources)]
    kinds.append([each.id for each in problem.products])
    kinds += [[each.id for each in product.operations] for product in problem.products]
    kinds.append([each.family for product in problem.products for each in product.operations])
    for machine in problem.machines:
        kinds[-1] += [machine.initial_family, *(it.from_family for it in machine.changeovers)]
        kinds[-1] += [changeover.to_family for changeover in machine.changeovers]
    if any(map(_has_similar, kinds)):
        settings["similar ids"] = "distinct"
    if any(is_nothing(each.id) or _MAY_BE_A_LIST.search(each.id) for each in problem.machines):
        settings["machine lists"] = "whole"
    return settings


def _has_similar(ids: Iterable[str]) -> bool:
    distinct = set(ids)
    return len(set(map(likeness, distinct))) < len(distinct)
