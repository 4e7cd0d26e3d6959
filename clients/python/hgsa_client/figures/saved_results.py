"""What can be told from a result with no server."""

from hgsa.v1.problem_pb2 import Problem
from hgsa.v1.schedule_pb2 import Schedule
from hgsa.v1.scheduler_pb2 import Result
from hgsa_client.errors.refusals import as_input_errors
from hgsa_client.ticks import Clock
from hgsa_messages import ticks
from hgsa_messages.problems import read_problem
from hgsa_shop.explaining.report import OrderReport


@as_input_errors()
def schedule_for(problem: Problem, result: Result) -> Schedule:
    """The result's schedule, counted in the problem's `time_unit` from its `time_origin`.

    Raises:
        InputError: A time falls between two ticks, or only one of the two states its unit or
            its origin.
    """
    return ticks.schedule_for(problem, result)


@as_input_errors()
def explain_orders(
    problem: Problem, result: Result, *, clock: Clock | None = None
) -> list[OrderReport]:
    """A report on each product, in the problem's order. `clock` sets the unit of the sentences.

    Raises:
        InputError: The result is not a plan of this problem.
    """
    from hgsa_messages.plans import plan_as_made  # here, to keep start-up short
    from hgsa_shop.explaining.orders import order_reports

    schedule, memory = ticks.in_ticks_of(problem, result)
    plan = plan_as_made(read_problem(problem), schedule, memory)
    return order_reports(plan, (clock or Clock.of(problem)).wording)
