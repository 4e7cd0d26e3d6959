import pytest

from benchmarks.factory import order_book
from hgsa.v1.problem_pb2 import Link
from hgsa_client import HgsaError, InputError, sentences, with_stop, without_orders
from hgsa_messages.problems import read_problem
from hgsa_shop.advising.promise import promise
from hgsa_shop.advising.searching import Errand
from hgsa_solver import search, solve, validate
from tests.advising.searching import searches
from tests.advising.shops import ends, moves, order, plan_of, shop


def saw(**more):
    """A has no time to spare, and B has 3 hours."""
    problem = shop(order("A", 4, due=4), order("B", 2, due=9), order("NEW", 3), **more)
    return problem, plan_of(problem, A=(0, 4), B=(4, 6))


def test_the_new_order_takes_what_others_can_spare_and_a_rush_names_who_pays(client):
    problem, plan = saw()
    answer = client.promise(problem, plan, "NEW")
    assert (answer.completion, answer.proven_earliest) == (7, True)
    assert ends(answer.result) == {"A": 4, "B": 9, "NEW": 7}
    assert (answer.rush.completion, moves(answer.rush.delays)) == (3, [("A", 4, 7)])
    assert ends(answer.rush.result) == {"A": 7, "B": 9, "NEW": 3}
    assert sentences(answer) == [
        "'NEW' can be complete at 2027-05-03 07:00, and make no order later.",
        "It waits 4 h for 'saw', behind 'A'.",
        "If others may slip, it can be complete at 2027-05-03 03:00, 4 h sooner.",
        "Then 1 order slips: 'A' by 3 h.",
    ]


def test_a_late_order_gets_no_later_and_nor_does_one_with_no_due_time(client):
    problem = shop(order("A", 4, due=1), order("B", 2), order("NEW", 3))
    answer = client.promise(problem, plan_of(problem, A=(0, 4), B=(4, 6)), "NEW")
    assert ends(answer.result) == {"A": 4, "B": 6, "NEW": 9}


def test_work_that_has_started_stays(client):
    problem, plan = saw()
    answer = client.promise(problem, plan, "NEW", now=1)
    assert (answer.completion, answer.HasField("rush")) == (7, False)
    assert answer.sentences[-1] == "It would be no sooner if others slipped."
    assert (answer.result.memory.now, len(answer.result.replan.assumed)) == (1, 1)
    # The plan that it gives can be the next plan in force.
    assert ends(client.replan(problem, answer.result, now=5).result)["NEW"] == 7


def test_a_change_is_made_only_if_it_gains_its_cost(client):
    alternative = {"alternatives": [{"machine_id": "laser", "duration": 4}]}
    problem = shop(order("A", 4, due=4, **alternative), order("NEW", 3))
    problem.machines.add(id="laser")
    plan = plan_of(problem, A=(0, 4))
    free, dear = (client.promise(problem, plan, "NEW", change_cost=it) for it in (None, 5))
    assert (free.completion, len(free.result.changes)) == (3, 1)
    assert (dear.completion, len(dear.result.changes), dear.proven_earliest) == (7, 0, False)


def test_a_new_sub_order_comes_with_its_parent(client):
    link = Link(from_product_id="PART", to_product_id="NEW", min_wait=1)
    problem = shop(order("A", 4), order("PART", 2), order("NEW", 3, on="bench"), links=[link])
    answer = client.promise(problem, plan_of(problem, A=(0, 4)), "NEW")
    assert (answer.completion, answer.rush.completion) == (10, 6)
    assert answer.report.cause == "It waits 6 ticks for the order 'PART'."


def test_a_plan_that_no_longer_fits_is_mended_first_and_the_answer_says_so(client):
    problem, plan = saw()
    answer = client.promise(with_stop(problem, "saw", 0, 1), plan, "NEW")
    assert moves(answer.later_anyway) == [("A", 4, 5)]
    assert ends(answer.result) == {"A": 5, "B": 7, "NEW": 10}
    assert "Even without the new order, 1 order slips: 'A' by 1 tick." in answer.sentences[1]


def test_an_order_that_must_delay_another_gets_no_promise(client):
    problem, plan = saw(links=[Link(from_product_id="NEW", to_product_id="A")])
    with pytest.raises(HgsaError, match="makes no order later: the nearest delays 'A' by 3 ticks"):
        client.promise(problem, plan, "NEW")


def test_the_due_time_and_weight_of_the_new_order_make_no_difference(pool):
    message = order_book(7)
    new = message.products[-1]
    plan = solve(read_problem(without_orders(message, [new.id])), max_generations=1).schedule()
    answers = []
    for new.due_time, new.weight in (0, 1000), (50_000, 0):
        answers.append(promise(validate(read_problem(message)), plan, new.id, searches(pool, plan)))
    assert answers[0] == answers[1]
    assert answers[0].rush.completion < answers[0].offer.completion


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("X", {}, "the problem has no product 'X'"),
        ("A", {}, "the plan in force already has 'A'"),
        ("NEW", {"time_limit": 0}, "time_limit must be above 0"),
        ("NEW", {"time_limit": 1e6}, "max_time_limit"),
        ("NEW", {"change_cost": -1}, "change_cost must be from 0"),
        ("NEW", {"seed": -1}, "seed cannot be -1"),
    ],
)
def test_a_bad_question_is_refused(client, name, options, cause):
    with pytest.raises(InputError, match=cause):
        client.promise(*saw(), name, **options)


def test_a_search_that_ignores_ties_leaves_before_they_are_broken(pool, monkeypatch):
    instance, reasons = validate(read_problem(order_book(30, 1, 1))), []

    def watched(*arguments, **options):
        for generation in search(*arguments, **options):
            reasons.append(generation.stop_reason)
            yield generation

    monkeypatch.setattr("hgsa_service.advising.searches.search", watched)
    searches(pool, ())(Errand(instance, (), 0.2, ignores_ties=True))
    assert reasons == [None] * 3
