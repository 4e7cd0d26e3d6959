"""A `Problem` and a `Schedule` as a plan. Importing this loads NumPy."""

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import PlanMemory, Result
from hgsa_messages.memory import read_memory
from hgsa_messages.problems import read_problem
from hgsa_messages.schedules import read_column, read_rows
from hgsa_messages.ticks import in_ticks_of
from hgsa_shop.model import problem as model
from hgsa_shop.model.pacing import Checkpoint, unchecked
from hgsa_shop.plans.plan import Plan
from hgsa_shop.plans.shop import NumberedShop
from hgsa_shop.replanning.memory import recalled
from hgsa_shop.replanning.news import News, OldPlan
from hgsa_shop.replanning.replan import take_stock


def read_plan(problem: Problem, schedule: Schedule) -> Plan:
    return plan_as_made(read_problem(problem), schedule, PlanMemory())


def plan_of_result(problem: Problem, result: Result) -> Plan:
    return read_plan(problem, in_ticks_of(problem, result)[0])


def plan_as_made(
    problem: model.Problem,
    schedule: Schedule,
    memory: PlanMemory,
    checkpoint: Checkpoint = unchecked,
) -> Plan:
    """With the stops that it remembers and, if it is a replan, with its past."""
    rows, remembered = read_rows(schedule, checkpoint), read_memory(memory, checkpoint)
    if remembered.now is None:
        problem = recalled(problem, remembered)
    else:
        old = OldPlan(rows, read_column(schedule, "planned_duration"), remembered)
        news = News(max(remembered.now, 0), ask=False)
        problem = take_stock(problem, old, news, checkpoint).problem
    return Plan(NumberedShop(problem, checkpoint), rows, read_column(schedule, "changeover_start"))
