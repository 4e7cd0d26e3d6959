import pytest

from hgsa_client import explain_orders
from tests.charts.plans import Row, planned, two_days


@pytest.mark.parametrize(("due", "late_alone"), [(24, True), (25, False)])
def test_shifts_and_waits_count_in_an_empty_shop_too(due, late_alone):
    problem, result = two_days()
    problem.products[1].due_time = due  # alone, B cools until the shift ends, and is packed at 24
    assert explain_orders(problem, result)[1].late_alone is late_alone


@pytest.mark.parametrize(("due", "late_alone"), [(8, True), (9, False)])
def test_an_orders_own_parts_take_turns_on_a_machine(due, late_alone):
    problem, result = planned(
        Row("left", "saw", 10, 14),
        Row("right", "saw", 14, 18),
        Row("join", "bench", 18, 19, ("left", "right")),
    )
    problem.products[0].due_time = due
    assert explain_orders(problem, result)[0].late_alone is late_alone


def test_the_question_stays_open_if_only_another_machine_could_be_in_time():
    problem, result = planned(Row("cut", "saw", 10, 20), Row("cut", "laser", 0, 30, product="Q"))
    problem.products[0].operations[0].alternatives.add(machine_id="laser", duration=2)
    problem.products[0].due_time = 5
    assert explain_orders(problem, result)[0].late_alone is not True


def test_what_has_happened_stays_as_it_is():
    problem, result = planned(Row("cut", "saw", 10, 12), Row("bend", "press", 20, 21, ("cut",)))
    problem.earliest_start, problem.products[0].due_time = 11, 12
    problem.products[0].operations[0].actual.start = 10
    assert explain_orders(problem, result)[0].late_alone is True


def test_other_orders_are_not_blamed_for_what_would_happen_without_them():
    problem, result = planned(Row("cut", "saw", 20, 28), Row("cut", "saw", 0, 20, product="Q"))
    problem.products[0].due_time = 5
    cause = explain_orders(problem, result)[0].cause
    assert cause == "It would be late even alone in the shop. Its own work takes 8."
    problem.machines[0].downtime.add(start=20, end=22)
    result.schedule.operations[0].start, result.schedule.operations[0].end = 22, 30
    assert explain_orders(problem, result)[0].cause == f"{cause} Downtime holds it up for 2."
