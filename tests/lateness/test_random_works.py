"""The explanations of tiny problems that mix all the rules, against their exact optima."""

from dataclasses import replace
from random import Random

import pytest

from hgsa_shop.explaining.orders import order_reports
from hgsa_shop.explaining.sentences import Wording
from hgsa_shop.model.faults import InvalidInputError
from hgsa_shop.model.problem import Objective, Problem
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.validation import validate
from tests.oracle import Exhaustive, heat_week, random_plant, random_works


def due_at_once(problem: Problem, only: int | None = None) -> Problem:
    products = [
        replace(product, weight=1, due_time=0 if only in (None, number) else None)
        for number, product in enumerate(problem.products)
    ]
    return replace(problem, products=products, objective=Objective.TARDINESS)


@pytest.mark.parametrize("draw", [random_works, heat_week, random_plant])
def test_the_parts_add_up_and_an_orders_best_plan_is_as_late_as_it_is_said_to_be_alone(draw):
    rng, compared = Random(1), 0
    while compared < 150:
        problem = due_at_once(draw(rng))
        try:
            oracle = Exhaustive(problem, validate(problem).concessions)
        except InvalidInputError:
            continue
        if not (schedule := next(oracle.schedules(), None)):
            continue
        # Other orders can then wait until this one is done.
        can_wait = all(operation.is_open for operation in oracle.operations)
        for number, report in enumerate(
            order_reports(Plan(NumberedShop(problem), schedule, {}), Wording())
        ):
            assert sum(report.parts) == report.completion - report.since, problem
            assert min(report.parts) >= 0, problem
            if can_wait and (best := Exhaustive(due_at_once(problem, number)).best()):
                alone = max(row.end for row in best if row.product_id == report.product_id)
                assert report.least_tardiness_alone <= alone <= report.most_tardiness_alone, problem
                compared += 1
