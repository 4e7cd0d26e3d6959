"""Where the old plan and the problem allow two readings, a replan asks."""

from fractions import Fraction

import pytest

from hgsa_client import InputError, Replan
from hgsa_client.errors.questions import QuestionsError
from hgsa_client.tables.problems.progress import StepReport
from tests.client.replanning.hot_fit import OLD, hot_fit, started
from tests.client.shops import plan, product, shop, step

CUT_IS_DONE = {("P", "cut"): StepReport("done", start=Fraction(0), end=Fraction(2))}


def test_progress_that_omits_work_which_should_have_begun_is_a_question():
    with pytest.raises(QuestionsError, match="'P/heat', 'P/turn'") as asked:
        Replan(hot_fit(), OLD, 5, progress=CUT_IS_DONE)
    [question] = asked.value.questions
    assert [each.flags[1] for each in question.answers] == ["all", "exceptions"]
    assert started(Replan(hot_fit(), OLD, 2, progress=CUT_IS_DONE)).keys() == {"cut"}


@pytest.mark.parametrize(
    ("answer", "ids"), [("all", {"cut"}), ("exceptions", {"cut", "heat", "turn"})]
)
def test_each_answer_has_its_own_past(answer, ids):
    replan = Replan(hot_fit(), OLD, 5, progress=CUT_IS_DONE, progress_lists=answer)
    assert started(replan).keys() == ids


def test_nobody_has_to_book_a_milestone():
    problem = shop(product("P", step("cut", "saw", 2), step("seen", "saw", 0, ["cut"])))
    for answer in (None, "all"):
        old = plan("P cut saw 0 2", "P seen saw 2 2")
        replan = Replan(problem, old, 5, progress=CUT_IS_DONE, progress_lists=answer)
        assert started(replan).keys() == {"cut", "seen"}


def test_a_saved_answer_does_not_undo_the_past_when_the_progress_is_forgotten():
    with pytest.raises(QuestionsError, match="no progress is given"):
        Replan(hot_fit(), OLD, 5, progress_lists="all")


def test_running_work_that_the_problem_has_on_another_machine_is_refused():
    problem = shop(product("P", step("cut", "laser", 4)))
    problem.machines.add(id="saw")
    old = plan("P cut saw 0 4")
    with pytest.raises(InputError, match=r"has it elsewhere.*--redo P/cut"):
        Replan(problem, old, 2)
    assert started(Replan(problem, old, 2, redo=[("P", "cut")])) == {}
    assert started(Replan(problem, old, 4)) == {"cut": (0, 4)}


def test_running_work_whose_machine_has_since_begun_other_work_is_refused():
    problem = shop(product("P", step("a", "saw", 9), step("b", "saw", 2, actual={"start": 3})))
    old = plan("P a saw 0 9", "P b saw 9 11")
    with pytest.raises(InputError, match=r"'a'.*'b'.*started on its machine at tick 3"):
        Replan(problem, old, 4)
    assert started(Replan(problem, old, 9))["a"] == (0, 9)


def test_an_edited_end_of_open_work_is_refused_until_the_problem_agrees():
    old = plan("P cut saw 0 2", "P heat oven 2 9")
    old.schedule.operations[1].planned_duration = 4
    with pytest.raises(InputError, match=r"'heat'.*Change its duration in the problem"):
        Replan(hot_fit(), old, 1)
    assert Replan(hot_fit(heat=7), old, 1).remarks == ()
