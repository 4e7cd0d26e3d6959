"""Reads the objective, the due times and the weights."""

import numpy as np

from hgsa_shop.model.instance import Ints
from hgsa_shop.model.limits import HORIZON_LIMIT, VALUE_LIMIT
from hgsa_shop.model.problem import Objective, Problem
from hgsa_shop.model.wording import quoted
from hgsa_shop.validation.reading.values import is_whole, read_time
from hgsa_shop.validation.report import Report


def read_objective(problem: Problem, release: Ints, report: Report) -> tuple[Objective, Ints, Ints]:
    """The objective, and for each product its weight and the tick from which it is charged."""

    def refuse(index: int, field: str, rule: str) -> None:
        fault = f"must be {rule}, not {quoted(getattr(problem.products[index], field))}"
        report.add(*report.names.product(index).bad_value(field, fault))

    weight, due = np.zeros((2, len(release)), np.int64)
    has_due = np.array([product.due_time is not None for product in problem.products])
    for index, product in enumerate(report.paced(problem.products)):
        if is_whole(product.weight) and 0 <= int(product.weight) < VALUE_LIMIT:
            weight[index] = product.weight
        else:
            refuse(index, "weight", "a whole number, 0 or more and below 2^63")
        if product.due_time is None:
            continue
        if is_whole(product.due_time) and product.due_time > -HORIZON_LIMIT:
            due[index] = min(product.due_time, HORIZON_LIMIT)  # no plan reaches a later one
        else:
            refuse(index, "due_time", "a whole number of ticks, above -2^53")

    match problem.objective or (Objective.TARDINESS if has_due.any() else Objective.MAKESPAN):
        case Objective.TARDINESS:
            if not has_due.any():
                report.add("objective", "the objective is tardiness, but no product has a due_time")
            return Objective.TARDINESS, weight * has_due, due
        case Objective.FLOW_TIME:
            return Objective.FLOW_TIME, weight, release
    if problem.objective not in (None, Objective.MAKESPAN):
        message = f"the objective must be an Objective or None, not {quoted(problem.objective)}"
        report.add("objective", message)
    return Objective.MAKESPAN, 0 * weight, 0 * due


def read_margin(problem: Problem, report: Report) -> int | None:
    if (margin := problem.just_in_time_margin) is None:
        return None
    field = "just_in_time_margin"
    if all(product.due_time is None for product in problem.products):
        report.add(field, "work is to be done just in time, but no product has a due_time")
    return read_time(margin, field, report)
