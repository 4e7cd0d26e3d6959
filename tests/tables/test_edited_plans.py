"""What a saved plan must carry for the next replan, and the sheets that a replan adds."""

from datetime import datetime
from io import BytesIO

import pytest
from openpyxl import load_workbook

from hgsa.v1.problem_pb2 import OBJECTIVE_FLOW_TIME
from hgsa_client import schedule_for, tables
from hgsa_client.errors.questions import QuestionsError
from hgsa_messages.ticks import memory_for
from tests.client.shops import plan, product, shop, step

MINUTES = {"time_unit": {"seconds": 60}, "time_origin": {"seconds": 0}, "time_zone": "UTC"}
PROBLEM = shop(product("A", step("cut", "saw", 60), step("mill", "mill", 30)), **MINUTES)


def read(data: bytes, name="plan.csv"):
    return schedule_for(PROBLEM, tables.read_result(data, name, PROBLEM)).operations


def test_an_edited_end_is_told_by_the_duration_beside_it_and_is_on_its_rows_day():
    cut, mill = read(
        b"product,operation,machine,start,end,duration (min)\n"
        b"A,cut,saw,1970-01-02 08:00,08:45,60\n"
        b"A,mill,mill,1970-01-02 09:00,1970-01-02 09:30,30\n"
    )
    assert (cut.start, cut.end, cut.planned_duration) == (1920, 1965, 60)
    assert not mill.HasField("planned_duration")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_planned_duration_survives_a_table(suffix):
    result = plan("A cut saw 0 45", "A mill mill 45 75", **MINUTES)
    result.schedule.operations[0].planned_duration = 60
    assert read(tables.render_result(PROBLEM, result, suffix), f"plan{suffix}") == (
        result.schedule.operations
    )


def test_a_workbook_lists_changes_and_concessions_in_clock_time():
    old = plan("A cut saw 0 60", "A mill mill 60 90", "A pack dock 90 95", "A ship dock 95 99")
    new = plan(
        *("A cut laser 5 65", "A mill mill 65 95", "A ship dock 100 104", "A pack dock 104 109"),
        "Rush cut saw 0 9",
        changes=[{"product_id": "A", "operation_id": id_} for id_ in ("cut", "ship")],
        concessions=[
            {
                "message": "=it runs 5 ticks past tick 60",
                "operations": [{"product_id": "A", "operation_id": "cut"}],
                "machine_id": "laser",
            }
        ],
        **MINUTES,
    )
    book = load_workbook(BytesIO(tables.render_result(PROBLEM, new, ".xlsx", None, old.schedule)))

    def at(hour, minute):
        return datetime(1970, 1, 1, hour, minute)

    assert list(book["Changes"].values)[1:] == [
        ("Rush", "cut", "new", None, "saw", None, at(0, 0)),
        ("A", "cut", "machine", "saw", "laser", at(0, 0), at(0, 5)),
        ("A", "ship", "order", "dock", "dock", at(1, 35), at(1, 40)),
    ]
    assert list(book["Concessions"].values)[1:] == [
        ("A", "cut", "laser", "=it runs 5 min past 1970-01-01 01:00")
    ]
    assert book["Concessions"]["D2"].data_type == "s"


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@pytest.mark.parametrize(
    "ticks",
    [
        {},
        {"time_unit": {"nanos": 250_000_000}},
        {"time_unit": {"seconds": 1200}},
        {"time_unit": {"nanos": 250_000_000}, "time_origin": {"seconds": 1_792_886_400}},
        # The clocks go back within the first stop, and the last ends after the year 9999.
        MINUTES | {"time_origin": {"seconds": 1_792_886_400}, "time_zone": "Europe/Berlin"},
    ],
)
def test_all_that_a_plan_remembers_survives_a_table(ticks, suffix):
    problem = shop(product("A", step("cut", "=saw", 60), step("mill", "0010", 30)), **ticks)
    result = plan("A cut =saw 0 60", "A mill 0010 90 120", **ticks)
    result.memory.now, result.memory.objective = 0, OBJECTIVE_FLOW_TIME
    result.memory.stops.add(machine_id="0010", start=31, end=91, repaired=77)
    result.memory.stops.add(machine_id="=saw", start=61, end=1125)
    result.memory.stops.add(machine_id="gone", start=0, end=10**12)
    result.memory.redone.add(product_id="A", operation_id="cut", at=0)
    result.memory.redone.add(product_id="A", operation_id="mill", at=7, report="done")
    again = tables.read_result(tables.render_result(problem, result, suffix), "plan", problem)
    assert memory_for(problem, again) == result.memory
    assert schedule_for(problem, again) == result.schedule


def test_the_answer_to_a_question_about_a_plans_cells_is_heard():
    data = b"product,operation,machine,start,end,duration,shift\nA,cut,saw,0,60,60,1,\n"
    with pytest.raises(QuestionsError) as error:
        read(data)
    options = tables.TableOptions().answered(error.value.questions[0].answers[0])
    assert tables.read_result(data, "plan.csv", PROBLEM, options=options).makespan == 60
