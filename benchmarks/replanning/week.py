"""A week in which little goes to plan, with a replan every hour as an MES would ask for it."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from random import Random
from typing import Unpack

from benchmarks.factory import order_book
from benchmarks.replanning.floor import Floor
from hgsa.v1.problem_pb2 import Problem, Product
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client import Client, SolveOptions

HOUR = 60
DAY = 24 * HOUR
HOURS = 4 * 24 + 16  # from Monday 06:00 to Friday 22:00
_BREAKDOWNS_A_DAY = 2


@dataclass(frozen=True)
class Week:
    """The orders that are known on Monday, and the surprises by the minute of their coming."""

    problem: Problem
    rush_orders: list[tuple[int, Product]]
    breakdowns: list[tuple[int, str, int]]  # with the machine, and the minutes that it takes
    seed: int


def random_week(orders: int, seed: int, days: int = 5) -> Week:
    """Each day has two breakdowns and a rush order, between 06:00 and 18:00."""
    rng, problem = Random(seed), order_book(orders + days, seed=seed)
    rush_orders, breakdowns = [], []
    for day in range(days):
        arrival, product = day * DAY + rng.randrange(12 * HOUR), problem.products.pop()
        product.release_time, product.due_time, product.weight = arrival, arrival + 3 * DAY, 4
        rush_orders.append((arrival, product))
        for machine in rng.sample(problem.machines, _BREAKDOWNS_A_DAY):
            start = day * DAY + rng.randrange(12 * HOUR)
            breakdowns.append((start, machine.id, rng.randint(30, 4 * HOUR)))
    return Week(problem, rush_orders, breakdowns, seed)


def live_through(
    client: Client, week: Week, plan: Result, hours: int, **options: Unpack[SolveOptions]
) -> Iterator[tuple[Problem, Result]]:
    """Each hour's problem and plan. The problem is one message, which changes from hour to hour."""
    problem = deepcopy(week.problem)
    floor, machines = Floor(problem, week.seed), {each.id: each for each in problem.machines}
    for now in range(HOUR, (hours + 1) * HOUR, HOUR):
        for start, machine, minutes in week.breakdowns:
            if now - HOUR <= start < now:
                machines[machine].downtime.add(start=start, end=start + minutes)
        floor.work(plan.schedule, until=now)
        problem.products.extend(order for at, order in week.rush_orders if now - HOUR <= at < now)
        options["initial_schedule"] = plan.schedule
        plan = client.solve(problem, **options)
        if violations := client.check(problem, plan.schedule).violations:
            raise SystemExit(f"the plan at minute {now} is not valid: {violations[0].message}")
        yield problem, plan
