"""A problem means the same after a table, or is refused by name."""

import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hgsa.v1.problem_pb2 import Problem
from hgsa_client.errors import InputError
from hgsa_client.tables import NamedBytes, TableOptions, read_problem, render_problem
from hgsa_client.tables.fields.table import is_nothing
from hgsa_client.tables.writing.problems import render_files
from tests.tables.making import SAMPLES, read

AWKWARD = [
    *("10", "0010", "1e3", "1,5", "0", "-", "n/a", "none", "all", "*", "TRUE", "#N/A", "a", "A"),
    *("b", "a|b", "a, b", "a b", '"a"', "=1+1", "'=1", '="a"', "@x", "Total", "machine", "h"),
    *("_x0041_", "Fräse", "车床", "2026-03-02", "--", "(a)", "# 1", "a;b"),
]
IDS = st.sampled_from(AWKWARD) | st.text("aB1|,;\"'=é-", min_size=1, max_size=4)
TIMES = st.integers(0, 100) | st.sampled_from([1125, 2**53 - 1])
TICKS = [None, 1, 10**6, 10**9, 20 * 10**9, 60 * 10**9, 900 * 10**9, 86_400 * 10**9]  # ns


def some(elements, **sizes):
    return st.lists(elements, unique=True, **sizes)


@st.composite
def products(draw, name, machines):
    ids = draw(some(IDS, min_size=1, max_size=5))
    operations = []
    for at, identifier in enumerate(ids):
        first, *others = draw(some(st.sampled_from(machines), min_size=1, max_size=2))
        operations.append(
            {
                "id": identifier,
                "machine_id": first,
                "duration": draw(TIMES),
                "alternatives": [{"machine_id": each, "duration": draw(TIMES)} for each in others],
                "predecessor_ids": draw(some(st.sampled_from(ids[:at]), max_size=3)) if at else [],
                "fixed_start": draw(st.none() | TIMES),
            }
        )
    groups = draw(st.lists(some(st.sampled_from(ids), min_size=1, max_size=3), max_size=3))
    return {
        "id": name,
        "operations": draw(st.permutations(operations)),
        "zero_wait_groups": [{"operation_ids": sorted(each, key=ids.index)} for each in groups],
        "release_time": draw(TIMES),
    }


@st.composite
def new_rules(draw, problem):
    """Adds due dates, waits, pauses, families, calendars and actuals to a problem."""
    families = st.sampled_from(["", "red", "Red", "a, b", "10"])
    if problem.HasField("time_origin") and draw(st.booleans()):
        problem.time_zone = draw(st.sampled_from(["UTC", "Asia/Kolkata"]))
        days = some(st.integers(1, 7), min_size=1).map(lambda it: {"weekdays": sorted(it)})
        when = days | st.just({"date": "2027-03-27"})
        clock = st.sampled_from(["00:00", "06:00", "22:30"])
        for name in draw(some(st.sampled_from(["Day", "10", "a, b"]), min_size=1)):
            calendar = problem.calendars.add(id=name)
            calendar.closed_dates.extend(draw(some(st.just("2027-03-29"))))
            for days in draw(st.lists(when, max_size=2)):
                calendar.shifts.add(**days, start=draw(clock), end=draw(clock))
    problem.objective = draw(st.integers(0, 3))
    for machine in problem.machines:
        machine.calendar_id = draw(st.sampled_from(["", *(it.id for it in problem.calendars)]))
        machine.initial_family = draw(families)
        if capacity := draw(st.sampled_from([0, 1, 3])):
            machine.capacity = capacity
        for before, after in draw(some(st.tuples(families, families), max_size=2)):
            machine.changeovers.add(from_family=before, to_family=after, duration=draw(TIMES))
    for product in problem.products:
        if draw(st.booleans()):
            product.due_time, product.weight = draw(st.integers(-50, 50)), draw(st.integers(0, 3))
        ids = st.sampled_from([operation.id for operation in product.operations])
        tied = {member for group in product.zero_wait_groups for member in group.operation_ids}
        for earlier, later in draw(st.lists(st.tuples(ids, ids), max_size=3)):
            longest = draw(st.none() | TIMES)
            product.lags.add(from_id=earlier, to_id=later, min_wait=draw(TIMES), max_wait=longest)
            tied |= set() if longest is None else {earlier, later}
        for operation in product.operations:
            operation.family = draw(families)
            operation.resumable = operation.id not in tied and draw(st.booleans())
            if not operation.HasField("fixed_start") and draw(st.booleans()):
                operation.actual.start = draw(st.integers(0, 9))
                if not is_nothing(operation.machine_id) and draw(st.booleans()):
                    operation.actual.machine_id = operation.machine_id
                if field := draw(st.sampled_from(["", "end", "remaining"])):
                    setattr(operation.actual, field, draw(st.integers(9, 20)))
    return problem


@st.composite
def problems(draw):
    # In a downtime table these two mean every machine, unless an operation runs on them.
    machines = draw(some(IDS.filter(lambda name: name not in ("all", "*")), min_size=1, max_size=4))
    spans = st.lists(st.lists(TIMES, min_size=2, max_size=2).map(sorted), max_size=2)
    problem = Problem(
        name=draw(st.just("") | IDS),
        machines=[
            {"id": each, "downtime": [{"start": start, "end": end} for start, end in draw(spans)]}
            for each in machines
        ],
        products=[
            draw(products(name, machines)) for name in draw(some(IDS, min_size=1, max_size=2))
        ],
        earliest_start=draw(TIMES),
    )
    if tick := draw(st.sampled_from(TICKS)):
        problem.time_unit.FromNanoseconds(tick)
        if draw(st.booleans()):
            problem.time_origin.FromSeconds(draw(st.integers(0, 2**32)))
    return problem


def in_order(problem):
    problem.machines.sort(key=lambda machine: machine.id)
    for product in problem.products:
        product.lags.sort(key=lambda lag: lag.SerializeToString())
        product.zero_wait_groups.sort(key=lambda group: list(group.operation_ids))
    return problem


@settings(max_examples=settings.default.max_examples // 3)
@given(problems() | problems().flatmap(new_rules))
def test_any_problem_comes_back_from_a_workbook(problem):
    assert in_order(read(render_problem(problem, ".xlsx")).problem) == in_order(problem)


@given(problems(), st.sampled_from([".csv", ".tsv"]))
def test_any_problem_comes_back_from_two_text_files(problem, suffix):
    routing, downtime = render_files(problem, suffix, downtime=suffix)
    again = read_problem(routing, "a", TableOptions(downtime=NamedBytes("b", downtime))).problem
    assert in_order(again) == in_order(problem)


@settings(max_examples=settings.default.max_examples // 2)
@given(problems().flatmap(new_rules))
def test_every_rule_comes_back_from_text_files(problem):
    kinds = ("downtime", "machines", "shifts", "changeovers")
    routing, *files = render_files(problem, ".csv", **dict.fromkeys(kinds, ".csv"))
    beside = {kind: NamedBytes(kind, data) for kind, data in zip(kinds, files, strict=True)}
    again = read_problem(routing, "a", TableOptions(**beside)).problem
    assert in_order(again) == in_order(problem)


def test_one_text_file_holds_a_capacity_but_no_changeovers():
    problem = small()
    problem.machines[0].capacity = 3
    assert read(render_problem(problem, ".csv")).problem == problem
    problem.machines[0].changeovers.add(duration=5)
    with pytest.raises(InputError, match="--changeovers-output"):
        render_problem(problem, ".csv")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.csv")), ids=lambda path: path.stem)
def test_a_sample_comes_back(sample, suffix):
    problem = read(sample.read_bytes()).problem
    assert read(render_problem(problem, suffix)).problem == problem


def small(**operation):
    operation = {"id": "a", "machine_id": "M", "duration": 90} | operation
    return Problem(machines=[{"id": "M"}], products=[{"id": "P", "operations": [operation]}])


def test_a_plain_problem_gives_a_plain_table():
    problem = small()
    problem.time_unit.FromSeconds(60)
    assert render_problem(problem, ".csv").decode().splitlines() == [
        "product,operation,machine,duration (min),predecessors",
        "P,a,M,90,",
    ]


def test_an_id_that_looks_like_a_formula_stays_text():
    problem = small(id="=1+1")
    assert b",'=1+1," in render_problem(problem, ".csv")
    cell = openpyxl.load_workbook(io.BytesIO(render_problem(problem, ".xlsx"))).active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda it: setattr(it.products[0], "id", "P "), "cannot hold the product 'P '"),
        (lambda it: setattr(it.products[0], "id", "a\nb"), r"the product 'a\\nb'"),
        (lambda it: it.machines.add(id="idle"), "'idle'.*--downtime-output"),
        (lambda it: it.machines[0].downtime.add(end=5), "cannot hold downtime.*'M'"),
        (lambda it: it.time_origin.FromSeconds(5), "cannot hold the time_origin"),
        (lambda it: it.products.add(id="empty"), "of product 'empty'"),
        (lambda it: it.products[0].zero_wait_groups.add(), "zero_wait_groups of product 'P'"),
        (
            lambda it: it.products[0].operations.add(id="b", machine_id="M"),
            "operation 'b'.*missing",
        ),
        (lambda it: it.machines.pop(), "machine 'M'"),
    ],
)
def test_what_a_table_cannot_hold_is_refused_by_name(change, message):
    problem = small()
    change(problem)
    with pytest.raises(InputError, match=message):
        render_problem(problem, ".csv")


def test_clock_times_added_to_a_converted_table_are_at_the_offset_of_its_origin():
    header = "product,operation,machine,duration,release,time origin"
    table = read(f"{header}\nP,a,M,5,2026-03-02 07:00,2026-03-02 06:00+05:45\n")
    assert table.problem.products[0].release_time == 60
    assert table.clock.format_time(0) == "2026-03-02 06:00"
