import io
from datetime import datetime

import openpyxl

from hgsa_client import read_problem
from hgsa_client.tables import render_result
from tests.charts.plans import renamed, shrink_fit, two_days
from tests.client.shops import ROOT


def workbook(problem, result):
    return openpyxl.load_workbook(io.BytesIO(render_result(problem, result, ".xlsx")))


def orders(problem, result, sheet="Orders") -> list[dict]:
    header, *rows = workbook(problem, result)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def march(day: int, hour: int) -> datetime:
    return datetime(2027, 3, day, hour)


def test_the_worst_order_comes_first_with_its_cause_and_its_parts():
    b, c, a = orders(*two_days())
    assert b == {
        "product": "B",
        "start": march(22, 12),
        "completion": march(23, 13),
        "due": march(23, 8),
        "late by (h)": 5,
        "late even alone": "no",
        "cause": "It waits 5 h for lathe, behind A. Alone in the shop it would be on time.",
    }
    assert orders(*two_days(), "Time by order")[0] == {
        "product": "B",
        "in all (h)": 31,
        "not yet released (h)": 0,
        "work (h)": 7,
        "required waits (h)": 2,
        "waiting for machines (h)": 5,
        "changeovers (h)": 1,
        "closed hours (h)": 16,
        "downtime (h)": 0,
        "held back (h)": 0,
        "longest queues": "5 h for lathe, behind A",
    }
    assert (c["late even alone"], a["late by (h)"], a["cause"]) == ("yes", 0, None)


def test_orders_with_no_due_time_or_clock_stand_by_completion():
    keys = ("product", "completion (ticks)", "due (ticks)", "late by (ticks)")
    rows = [[row[key] for key in keys] for row in orders(*shrink_fit())]
    assert rows == [["plate", 60, None, None], ["gear", 100, None, None]]


def test_a_dispatch_list_has_a_line_for_each_changeover_and_durations_without_pauses():
    assert [row[:6] for row in workbook(*two_days())["lathe"].values][2:] == [
        (1, "A", "turn", march(22, 6), march(22, 11), 5),
        (None, None, "Changeover from steel to brass", march(22, 11), march(22, 12), 1),
        (2, "B", "turn", march(22, 12), march(23, 8), 4),
    ]


def test_a_result_of_another_problem_is_still_listed_and_the_sheet_says_what_is_wrong():
    problem, result = shrink_fit()
    result.schedule.operations.pop()
    book = workbook(problem, result)
    assert "lacks operation 'cut' of product 'plate'" in book["Orders"]["A2"].value
    assert book["mill"]["C3"].value == "cut"


def test_ids_stay_text():
    book = workbook(*renamed("=1+1", *two_days()))
    assert book["Orders"]["A4"].value == "=1+1"
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_machines_keep_the_order_of_the_planners_own_list():
    week = ROOT / "examples/week.xlsx"
    _, *rows = openpyxl.load_workbook(week)["Machines"].values
    assert [machine.id for machine in read_problem(week).machines] == [row[0] for row in rows]
