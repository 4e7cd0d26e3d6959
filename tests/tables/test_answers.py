"""Each doubt is asked about, and each answer gives its own right reading, wherever it is given."""

import shlex
from typing import NamedTuple

import pytest

from hgsa_client.errors.questions import flag_for
from hgsa_client.tables import TableOptions, read_problem
from hgsa_client.tables.mapping import mapping_json, with_mapping
from tests.tables.making import (
    HEADER,
    MONDAY,
    downtime,
    durations,
    machines,
    minutes,
    operations,
    predecessors,
    questions,
    routes,
    saved,
    workbook,
)

ONE = f"{HEADER}\nP,a,M,5"
TWO = f"{HEADER}\nP,a,M,5\nP,b,N,5"
LOTS = "product,operation,machine,quantity"
EARLY = "days,from,to\nMon-Fri,06:00,14:00"


class Doubt(NamedTuple):
    sheets: dict  # each as lines of text
    view: object
    readings: dict  # what the view gives, by the flags of each answer
    options: tuple = ()


def doubt(routing, view, readings, options=(), **sheets):
    return Doubt({"Routing": routing, **sheets}, view, readings, options)


def orders(table):
    return [product.id for product in table.problem.products]


def dues(table):
    return [minutes(table, product.due_time) for product in table.problem.products]


def most_urgent(table):
    return max(table.problem.products, key=lambda product: product.weight).id


def with_hours(table):
    return [name for name, machine in machines(table).items() if machine.calendar_id]


def actuals(table):
    return [it.id for it in operations(table) if it.HasField("actual")]


DOUBTS = {
    "a run time beside a quantity": doubt(
        f"{LOTS},run time\nP,a,M,10,3", durations, {"--per-piece": [30], "--per-lot": [3]}
    ),
    "a colon in a time for a piece": doubt(
        f"{LOTS},time per piece\nP,a,M,10,1:30",
        durations,
        {"--colons m:ss": [15], "--colons h:mm": [900]},
    ),
    "a setup with no unit beside hours": doubt(
        "product,operation,machine,setup,run time (h)\nP,a,M,30,2",
        durations,
        {"--unit-of setup=min": [150], "--unit-of setup=h": [1920]},
    ),
    "a setup with no run time": doubt(
        f"{LOTS},setup,time per piece\nP,a,M,10,20,\nP,b,M,10,20,1",
        durations,
        {"--empty-times zero": [20, 30]},
    ),
    "a day on a machine with shifts": doubt(
        "product,operation,machine,duration (days)\nP,a,M,2",
        durations,
        {"--days working": [960], "--days 24h": [2880]},
        MONDAY,
        Shifts=EARLY,
    ),
    "a capacity that may be hours": doubt(
        f"{LOTS},cycle time\nP,a,M,20,3",
        lambda table: (durations(table), machines(table)["M"].capacity),
        {
            "--capacity places": ([60], 8),
            "--skip-column machines:capacity": ([60], 0),
            "--capacity pieces": ([9], 0),
        },
        Machines="machine,capacity\nM,8",
    ),
    "numbers as priorities": doubt(
        f"{HEADER},due,priority\nA,a,M,5,9,1\nB,a,M,5,9,3",
        most_urgent,
        {"--priority low-first": "A", "--priority high-first": "B"},
    ),
    "two due dates": doubt(
        f"{HEADER},due\nP,a,M,5,60\nP,b,M,5,90",
        dues,
        {"--due-dates earliest": [60], "--due-dates latest": [90]},
    ),
    "midnight among times of day": doubt(
        f"{HEADER},due\nA,a,M,5,2026-03-03 00:00\nB,a,M,5,2026-03-02 12:00",
        dues,
        {"--due-midnight start-of-day": [1080, 360], "--due-midnight end-of-day": [2520, 360]},
        MONDAY,
    ),
    "two quantities": doubt(
        f"{LOTS},time per piece\nP,a,M,10,2",
        durations,
        {"--quantities orders": [24], "--quantities routing": [20]},
        Orders="order,quantity,due\nP,12,60",
    ),
    "an order that the orders lack": doubt(
        f"{ONE}\nQ,a,M,5",
        orders,
        {"--unmatched-orders skip": ["P"], "--unmatched-orders plan": ["P", "Q"]},
        Orders="order,due\nP,60",
    ),
    "an order with no routing": doubt(
        "item,operation,machine,duration\nHub,a,M,5",
        orders,
        {"--skip-order W2": ["W1"]},
        Orders="order,item,quantity\nW1,Hub,1\nW2,Pin,1",
    ),
    "a due date that is none": doubt(
        f"{HEADER},due\nA,a,M,5,asap\nB,a,M,5,60",
        lambda table: dict(zip(orders(table), dues(table), strict=True)),
        {"--skip-order A": {"B": 60}, "--skip-column due": {"A": 0, "B": 0}},
    ),
    "a step that comes again": doubt(
        f"{HEADER}\nP,wash,W1,5\nP,mill,M,9\nP,wash,W2,5",
        durations,
        {"--repeats steps": [5, 9, 5], "--repeats alternatives": [5, 9]},
    ),
    "an empty machine": doubt(
        f"{HEADER}\nA,mill,M,5\nB,saw,S,5\nB,mill,,5",
        lambda table: list(routes(table)["B"][1]),
        {
            "--empty-machines any": ["M"],
            "--empty-machines above": ["S"],
            "--empty-machines none": ["(no machine)"],
        },
    ),
    "a machine that the list lacks": doubt(
        TWO, durations, {"--extra-machine N": [5, 5]}, Machines="machine,capacity\nM,1"
    ),
    "zeros in a matrix": doubt(
        "job,M1,M2,M3\nA,5,0,7\nB,3,4,0",
        durations,
        {"--matrix steps": [5, 7, 3, 4], "--matrix alternatives": [5, 3]},
    ),
    "two versions of a routing": doubt(
        "product,version,operation,machine,duration\nP,1,a,M,5\nP,2,a,N,9",
        durations,
        {"--routing-version 1": [5], "--routing-version 2": [9]},
    ),
    "a further sequence": doubt(
        "order,sequence,operation,machine,duration\nP,0,10,M,5\nP,0,20,M,5\nP,1,30,N,9",
        lambda table: {name: before for name, before in predecessors(table).items() if before},
        {
            "--branches before": {"10": ["30"], "20": ["10"]},
            "--branches beside": {"20": ["10"]},
            "--branches skip": {"20": ["10"]},
        },
    ),
    "a status of the plant's own": doubt(
        f"{HEADER},status\nA,a,M,5,Parked\nB,a,M,5,open",
        orders,
        {"--status Parked=open": ["A", "B"], "--status Parked=cancelled": ["B"]},
    ),
    "a status against its times": doubt(
        f"{HEADER},status,actual start\nP,a,M,5,open,0",
        actuals,
        {"--trust times": ["a"], "--trust status": []},
    ),
    "work from before the start": doubt(
        f"{HEADER},actual start\nP,a,M,500,2026-03-02 05:00",
        lambda table: (actuals(table), durations(table)),
        {"--early-work from-start": (["a"], [500])},
        MONDAY,
    ),
    "shifts with no days": doubt(
        ONE,
        lambda table: len(table.problem.calendars[0].shifts[0].weekdays),
        {"--shift-days weekdays": 5, "--shift-days daily": 7},
        MONDAY,
        Shifts="from,to\n06:00,14:00",
    ),
    "a shift of nearly a day": doubt(
        ONE,
        lambda table: table.problem.calendars[0].shifts[0].end,
        {"--long-shifts as-written": "05:00"},
        MONDAY,
        Shifts="days,from,to\nMon-Fri,8:00,5:00",
    ),
    "a second count of pieces": doubt(
        f"{LOTS},time per piece,confirmed qty\nP,a,M,100,2,60",
        durations,
        {
            "--column 'good_pieces=confirmed qty'": [80],
            "--column 'remaining_pieces=confirmed qty'": [120],
        },
    ),
    "a further time": doubt(
        f"{HEADER},load/unload (min)\nP,a,M,60,5",
        durations,
        {"--column 'teardown=load/unload (min)'": [65]},
    ),
    "a tick for finished work": doubt(
        f"{HEADER},finished\nA,a,M,5,yes\nB,a,M,5,no",
        orders,
        {"--column status=finished --status yes=done --status no=open": ["B"]},
    ),
    "a customer's due date": doubt(
        f"{HEADER},customer due date\nP,a,M,5,2026-03-02",
        dues,
        {"--column 'due=customer due date'": [1080]},
        MONDAY,
    ),
    "a machine that is still to be chosen": doubt(
        f"{ONE}\nQ,a,TBD,5", orders, {"--skip-order Q": ["P"], "--extra-machine TBD": ["P", "Q"]}
    ),
    "a machine with no hours": doubt(
        TWO,
        with_hours,
        {"--empty-calendars round-the-clock": ["M"]},
        MONDAY,
        Shifts="machine,days,from,to\nM,Mon-Fri,06:00,14:00",
    ),
    "shifts under another name": doubt(
        ONE,
        with_hours,
        {"--read-sheet Tab=shifts": ["M"], "--skip-sheet Tab": []},
        MONDAY,
        Tab=EARLY,
    ),
    "a stop that names no machine": doubt(
        TWO,
        downtime,
        {
            "--empty-owners above": {"M": [(1, 2), (3, 4)]},
            "--empty-owners all": {"M": [(1, 2), (3, 4)], "N": [(3, 4)]},
        },
        Downtime="machine,start,end\nM,60,120\n,180,240",
    ),
    "a stop with no date": doubt(
        ONE,
        downtime,
        {"--downtime-dates first-day": {"M": [(6, 7)]}},
        MONDAY,
        Downtime="machine,start,end\nM,12:00,13:00",
    ),
    "nights as downtime": doubt(
        f"{HEADER}\nP,a,M,900\nP,b,M,900\nP,c,M,900",
        downtime,
        {"--after-downtime round-the-clock": {"M": [(16, 24), (40, 48)]}},
        Downtime="machine,start,end\nM,960,1440\nM,2400,2880",
    ),
    "changeovers with no families": doubt(
        ONE,
        durations,
        {"--unknown-families unused": [5]},
        Changeovers="machine,from,to,duration\nM,red,blue,10",
    ),
    **{
        f"a column of {header}": doubt(
            f"{HEADER},{header}\nP,a,M,5,{cell}",
            lambda table: table.left_out,
            {f"--skip-column {shlex.quote(header)}": (f"column {header!r}",)},
        )
        for header, cell in {
            "labour hours": "2",
            "skill": "welding",
        }.items()
    },
}
READINGS = [(name, flags) for name, each in DOUBTS.items() for flags in each.readings]


def file_of(case, **more):
    sheets = {name: text.split("\n") for name, text in case.sheets.items()}
    return saved(workbook(**sheets, **more))


def answer_to(case, flags):
    (question,) = questions(file_of(case), **dict(case.options))
    offered = {shlex.join(answer.flags): answer for answer in question.answers}
    return offered[flags]


@pytest.mark.parametrize(("name", "flags"), READINGS)
def test_an_answer_settles_its_question_as_a_flag_a_mapping_and_a_setting(name, flags):
    case = DOUBTS[name]
    options, answer = TableOptions(**dict(case.options)), answer_to(case, flags)
    table = read_problem(file_of(case), "plan.xlsx", options.answered(answer))
    assert case.view(table) == case.readings[flags]

    mapped = with_mapping(options, mapping_json(options.answered(answer)), "mapping.json")
    assert read_problem(file_of(case), "plan.xlsx", mapped).problem == table.problem

    rows = [
        [flag_for(it.option)[2:].replace("-", " "), it.value or "yes"] for it in answer.settings
    ]
    assert read_problem(file_of(case, Settings=rows), "plan.xlsx", options).problem == table.problem


def test_all_the_questions_about_a_file_come_at_once():
    routing = [f"{LOTS},run time,due,labour hours", "A,a,M,10,3,asap,5", "B,a,M,10,3,60,5"]
    data = saved(workbook(Routing=routing, Tab=EARLY.split("\n")))
    firsts = {question.answers[0].flags[0] for question in questions(data, **MONDAY)}
    assert firsts >= {"--per-piece", "--skip-column", "--read-sheet"}
    assert len(questions(data, **MONDAY)) == 4


def test_one_slip_in_many_rows_is_a_few_questions_and_a_count():
    rows = "".join(f"P{number},a,M,5,soon{number}\n" for number in range(500))
    asked = questions(f"{HEADER},due\nA,a,M,5,60\n{rows}")
    assert len(asked) <= 8
    assert asked[-1].text.endswith(f"(and {500 - len(asked)} more like it)")


@pytest.mark.parametrize(("choice", "expected"), [("read", ["A", "B"]), ("skip", ["A"])])
def test_hidden_rows_are_asked_about(choice, expected):
    book = workbook(Routing=[HEADER, "A,a,M,5", "B,a,M,5"])
    book["Routing"].row_dimensions[3].hidden = True
    (question,) = questions(saved(book))
    assert "hidden or filtered out: 3" in question.text
    table = read_problem(saved(book), "plan.xlsx", TableOptions(hidden_rows=choice))
    assert (orders(table), bool(table.left_out)) == (expected, choice == "skip")


def test_a_slip_in_a_setting_is_not_passed_over():
    book = workbook(Routing=ONE.split("\n"), Settings=[["per peice", "yes"]])
    assert "'per piece'" in questions(saved(book))[0].text


def test_a_flag_comes_before_a_setting():
    book = workbook(Routing=[f"{LOTS},run time", "P,a,M,10,3"], Settings=[["per piece", "yes"]])
    assert durations(read_problem(saved(book), "plan.xlsx", TableOptions(per_lot=True))) == [3]
