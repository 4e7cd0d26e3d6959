"""A promise and a what-if in a planner's words."""

from collections.abc import Iterator

from hgsa_shop.advising.promise import Promise
from hgsa_shop.comparing.comparison import PlanComparison
from hgsa_shop.comparing.orders import OrderChange
from hgsa_shop.comparing.sentences import comparison_sentences, counted, joined
from hgsa_shop.explaining.report import OrderReport
from hgsa_shop.explaining.sentences import Wording
from hgsa_shop.explaining.splitting.floor import ShopFloor
from hgsa_shop.explaining.splitting.paths import CriticalPaths
from hgsa_shop.model.wording import quoted, ticks
from hgsa_shop.plans.plan import Plan
from hgsa_shop.reporting.outcomes import product_outcomes


def what_holds(plan: Plan, product_id: str) -> OrderReport:
    """Where an order's time goes. It has no due time here, and its `cause` is what holds it."""
    number = plan.shop.products.index(product_id)
    outcome = product_outcomes(plan.shop.problem, plan.rows)[number]
    report, _ = CriticalPaths(ShopFloor(plan)).report(number, outcome)
    report = report._replace(due_time=None, tardiness=0)
    return report._replace(cause=Wording().holds(report))


def promise_sentences(answer: Promise, report: OrderReport, changes: int) -> Iterator[str]:
    """The headline comes first."""
    name, completion = quoted(report.product_id), answer.offer.completion
    yield f"{name} can be complete at tick {completion}, and make no order later."
    if answer.later_anyway:
        yield (
            "The plan in force no longer fits the problem. Even without the new order, "
            f"{_slips(answer.later_anyway)}."
        )
    if report.cause:
        yield report.cause
    if changes:
        take = "takes" if changes == 1 else "take"
        yield f"To make room, {counted(changes, 'operation')} {take} another machine or turn."
    if rush := answer.rush:
        sooner = ticks(completion - rush.completion)
        yield f"If others may slip, it can be complete at tick {rush.completion}, {sooner} sooner."
        yield f"Then {_slips(rush.delays)}."
    elif answer.is_earliest_of_all:
        yield "It would be no sooner if others slipped."
    else:
        yield "No sooner date was found by letting others slip."


def _slips(delays: list[OrderChange]) -> str:
    each = [f"{quoted(it.product_id)} by {ticks(it.loss[1])}" for it in delays]
    return f"{counted(len(delays), 'order')} slip{'s' * (len(delays) == 1)}: {joined(each)}"


def what_if_sentences(found: PlanComparison, replan_alone: PlanComparison) -> list[str]:
    """`replan_alone` is from the plan in force to the baseline."""
    sentences = comparison_sentences(found)
    if (found.gains or found.losses) and (moved := replan_alone.gains + replan_alone.losses):
        sentences.append(
            f"A replan without the change would move {counted(len(moved), 'order')} too. That is "
            "not counted, so the times before the change are those of that replan."
        )
    return sentences
