"""Puts together the report on each order."""

from functools import cache

from hgsa_shop.explaining.alone.tardiness import Alone
from hgsa_shop.explaining.report import OrderReport
from hgsa_shop.explaining.sentences import Wording
from hgsa_shop.explaining.splitting.floor import ShopFloor
from hgsa_shop.explaining.splitting.paths import CriticalPaths
from hgsa_shop.plans.plan import Plan
from hgsa_shop.reporting.outcomes import product_outcomes


def order_reports(plan: Plan, wording: Wording) -> list[OrderReport]:
    """In the problem's order."""
    paths, reports = CriticalPaths(ShopFloor(plan)), []
    upstream_of = cache(paths.upstream)
    outcomes = product_outcomes(plan.shop.problem, plan.rows)
    late = sum(bool(outcome.tardiness) for outcome in outcomes)
    for number, product in enumerate(plan.shop.problem.products):
        plan.shop.checkpoint()
        report, feeder = paths.report(number, outcomes[number])
        if tardiness := report.tardiness:
            alone = Alone(plan, number, late)
            least, most = alone.tardiness(report.completion - tardiness, tardiness)
            report = report._replace(least_tardiness_alone=least, most_tardiness_alone=most)
            upstream = None
            if feeder is not None:
                upstream = upstream_of(feeder, report.since).filled_into(report)
            cause = wording.cause(report, product.release_time, upstream, is_fed=alone.is_fed)
            report = report._replace(cause=cause)
        reports.append(report)
    return reports
