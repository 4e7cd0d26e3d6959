from collections import Counter

import pytest

from hgsa_client import read_result
from hgsa_client.cli.commands.promise import promise
from hgsa_client.cli.commands.what_if import compare, what_if
from hgsa_client.cli.flags import groups
from tests.advising.shops import ends, order, plan_of, shop


@pytest.fixture
def files(save):
    problem = shop(order("A", 40, due=120), order("B", 4, due=132), calendar="days")
    return save("shop.json", problem), save(
        "plan.json", problem, plan_of(problem, A=(8, 112), B=(176, 180))
    )


def test_an_item_is_promised_and_either_plan_is_written(hgsa, tmp_path):
    (tmp_path / "items.csv").write_text("item,operation,machine,run time (min/pc)\nPin,cut,Saw,2")
    (tmp_path / "orders.csv").write_text("order,item,quantity,due (min)\nWO-1,Pin,30,60")
    tables = "items.csv", "--orders", "orders.csv"
    assert hgsa("solve", *tables, "-o", "plan.csv").code == 0
    asked = "promise", *tables, "plan.csv", "--item", "Pin", "--quantity", 10, "--id", "WO-2"
    ran = hgsa(*asked, "-o", "fair.json")
    assert "Answer    'WO-2' can be complete at 80 min, and make no order later.\n" in ran.out
    assert "Would pay WO-1: done 80 min, was 60 min; 20 min late, was on time\n" in ran.out
    assert hgsa(*asked, "--rush", "-o", "rush.json").code == 0
    fair, rush = (ends(read_result(tmp_path / name)) for name in ("fair.json", "rush.json"))
    assert fair["WO-1"] < fair["WO-2"] == rush["WO-1"] > rush["WO-2"]


def test_the_order_that_the_plan_lacks_is_the_one_to_promise(hgsa, save):
    problem = shop(order("A", 4), order("B", 2))
    files = save("shop.json", problem), save("plan.json", problem, plan_of(problem, A=(0, 4)))
    assert "'B' can be complete at 2027-05-03 06:00" in hgsa("promise", *files).out
    later = hgsa("promise", *files, "--now", "2027-05-03 09:00").out
    assert later.startswith("As of     2027-05-03 09:00\nAnswer    'B' can be complete at")
    assert "2027-05-03 11:00" in later


def test_a_what_if_and_a_comparison_of_its_plan_say_the_same(hgsa, files):
    overtime = "--overtime", "saw=Sat 08:00-14:00"
    tried = hgsa("what-if", *files, *overtime, "-o", "longer.json").out
    compared = hgsa("compare", *files, "longer.json", *overtime).out
    assert compared in tried
    assert compared.startswith("Overtime  saw, from 2027-05-08 08:00 to 2027-05-08 14:00\n")
    assert compared.splitlines()[-2:] == [
        "Gain      B: done 2027-05-08 12:00, was 2027-05-10 12:00; on time, was 48 h late",
        "Extra     2027-05-08 08:00 for 4 h: B/cut on saw",
    ]


def test_an_order_with_no_due_time_is_not_called_on_time(hgsa, save):
    problem = shop(order("A", 4))
    plans = (save(f"{at}.json", problem, plan_of(problem, A=(at, at + 4))) for at in (0, 1))
    said = hgsa("compare", save("shop.json", problem), *plans).out
    assert said.endswith("A: done 2027-05-03 05:00, was 2027-05-03 04:00; not late\n")
    assert "that lose" not in said


def test_a_stop_a_dropped_order_and_a_changed_file(hgsa, save, files):
    stopped = hgsa("what-if", *files, "--stop", "saw=2027-05-10 08:00 to 10:00").out
    assert "Stop      saw, from 2027-05-10 08:00 to 2027-05-10 10:00\n" in stopped
    assert "Lose      B: done 2027-05-10 14:00" in stopped
    assert "Dropped: 'A'." in hgsa("what-if", *files, "--drop", "A").out
    save("less.json", shop(order("A", 36, due=120), order("B", 4, due=132), calendar="days"))
    assert "Now on time: 'B'." in hgsa("what-if", *files, "--changed", "less.json").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["promise"], "say what is ordered"),
        (["promise", "--quantity", "3"], "are for a new --item"),
        (["promise", "--item", "Pin"], "only a table takes an item or rows"),
        (["promise", "--id", "A"], "the plan in force already has 'A'"),
        (["what-if"], "say what changes"),
        (["what-if", "--overtime", "Saturday"], "--overtime 'Saturday': write a period as"),
        (["what-if", "--stop", "Sat 06:00-14:00"], "say who is out"),
        (["what-if", "--changed", "plan.json", "-o", "plan.json"], "cannot write plan.json"),
    ],
)
def test_a_question_that_cannot_be_answered_says_why(hgsa, files, arguments, cause):
    ran = hgsa(arguments[0], *files, *arguments[1:])
    assert (ran.code, cause in ran.err) == (2, True), ran.err


@pytest.mark.parametrize("command", [promise, what_if, compare])
def test_no_flag_has_two_meanings(command):
    names = Counter(it.name for it in groups._flatten(command))
    assert {name for name, count in names.items() if count > 1} <= {"force"}


@pytest.mark.parametrize("asked", [("promise",), ("what-if", "--drop", "B")])
def test_advice_on_work_that_meets_a_stop_names_the_flag(hgsa, save, asked):
    problem = shop(order("A", 4, resumable=False), order("B", 2))
    problem.machines[0].downtime.add(start=2, end=10)
    files = save("shop.json", problem), save("plan.json", problem, plan_of(problem, A=(0, 4)))
    ran = hgsa(asked[0], *files, *asked[1:], "--now", "2027-05-03 03:00", "--time-limit", 0.5)
    assert "If the work is lost, add --redo A/cut\n" in ran.out
