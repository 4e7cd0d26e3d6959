"""The limits on a problem's size."""

from hgsa_shop.model.limits import Limits
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.problem import Problem
from hgsa_shop.validation.report import Report


def check_limits(problem: Problem, limits: Limits, checkpoint: Checkpoint) -> None:
    """Count before reading, so that an oversized problem is refused quickly."""
    report = Report(problem, checkpoint)
    _count(problem, limits, report)
    report.raise_if_any()


def _count(problem: Problem, limits: Limits, report: Report) -> None:
    def within(limit: str, count: int, things: str, field: str = "products") -> bool:
        most: int = getattr(limits, limit)
        if count > most:
            report.add(
                field, f"the problem has {count:,} {things}, over the limit of {most:,} ({limit})"
            )
        return count <= most

    machines, products = problem.machines, problem.products
    if within("max_machines", len(machines), "machines", "machines"):
        within("max_downtimes", sum(len(m.downtime) for m in machines), "downtimes", "machines")
        rules = sum(len(machine.changeovers) for machine in machines)
        within("max_changeovers", rules, "changeovers", "machines")

    resources = problem.resources
    if within("max_resources", len(resources), "resources", "resources") and within(
        "max_resources", sum(len(each.holders) for each in resources), "holders", "resources"
    ):
        holders = [holder for resource in resources for holder in resource.holders]
        absences = sum(len(each.downtime) for kind in (resources, holders) for each in kind)
        stops = absences + sum(len(machine.downtime) for machine in machines if absences)
        within("max_downtimes", stops, "downtimes", "resources")
    within("max_links", len(problem.links), "links", "links")

    calendars = problem.calendars
    if within("max_calendars", len(calendars), "calendars", "calendars"):
        dates = sum(len(calendar.closed_dates) for calendar in calendars)
        within("max_closed_dates", dates, "closed dates", "calendars")
        if within("max_shifts", sum(len(c.shifts) for c in calendars), "shifts", "calendars"):
            weekly = sum(len(shift.weekdays) for c in calendars for shift in c.shifts)
            within("max_weekly_shifts", weekly, "shifts a week", "calendars")

    if not products:
        report.add("products", "the problem has no products; it needs at least one")
    if not (
        within("max_operations", sum(len(p.operations) for p in products), "operations")
        and within("max_operations", len(products), "products, each of which needs an operation")
    ):
        return
    operations = [operation for p in report.paced(products) for operation in p.operations]
    within("max_predecessors", sum(len(o.predecessor_ids) for o in operations), "predecessors")
    if within("max_alternatives", sum(len(o.alternatives) for o in operations), "alternatives"):
        lists = [o.needs for o in operations if o.needs]
        lists += [other.needs for o in operations for other in o.alternatives if other.needs]
        if within("max_needs", sum(map(len, lists)), "needs"):
            named = sum(len(need.resource_ids) for needs in lists for need in needs)
            named += sum(len(o.actual.resource_ids) for o in operations if o.actual)
            within("max_need_entries", named, "resource ids in needs and actuals")
    within("max_lags", sum(len(product.lags) for product in products), "lags")
    if within("max_predecessors", sum(len(p.zero_wait_groups) for p in products), "0-wait groups"):
        entries = sum(sum(map(len, p.zero_wait_groups)) for p in products)
        within("max_predecessors", entries, "entries in 0-wait groups")
