"""The limits on a problem's size and on how far its times can reach."""

import numpy as np

from hgsa_solver.domain.instance import NOT_FIXED, Instance
from hgsa_solver.domain.limits import HORIZON_LIMIT, Limits
from hgsa_solver.domain.problem import Problem
from hgsa_solver.validation.report import Report


def check_sizes(problem: Problem, limits: Limits, report: Report) -> None:
    """Count before reading, so that an oversized problem is refused quickly."""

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

    if not products:
        report.add("products", "the problem has no products; it needs at least one")
    if not (
        within("max_operations", sum(len(p.operations) for p in products), "operations")
        and within("max_operations", len(products), "products, each of which needs an operation")
    ):
        return
    operations = [operation for p in report.paced(products) for operation in p.operations]
    within("max_predecessors", sum(len(o.predecessor_ids) for o in operations), "predecessors")
    within("max_alternatives", sum(len(o.alternatives) for o in operations), "alternatives")
    if within("max_predecessors", sum(len(p.zero_wait_groups) for p in products), "0-wait groups"):
        entries = sum(sum(map(len, p.zero_wait_groups)) for p in products)
        within("max_predecessors", entries, "entries in 0-wait groups")


def check_horizon(instance: Instance, report: Report) -> None:
    """Even one operation at a time, after every obstacle, the plan must end within the limit."""
    longest = np.maximum.reduceat(instance.mode_duration, instance.first_mode[:-1])
    fixed_ends = (instance.fixed_start + longest)[instance.fixed_start != NOT_FIXED]
    latest = int(np.concatenate([instance.release, fixed_ends, instance.downtime[:, 2]]).max())
    work = sum(longest.tolist())  # in Python, because it can overflow 64 bits
    if latest + work >= HORIZON_LIMIT:
        report.add(
            "products",
            f"the horizon must be below 2^53 ticks, but the durations add up to {work} and the "
            f"latest release, fixed work or downtime reaches {latest}; use a longer tick, or an "
            "origin nearer to the plan",
        )
