"""A change cost that suits a problem."""

from statistics import mean, median

from hgsa.v1.problem_pb2 import OBJECTIVE_MAKESPAN, Problem
from hgsa_client.outcomes import objective_of, weight_of

# The share of a usual operation's length that a change must gain. The makespan falls only when
# several changes come together, whereas one change can save an order.
_SHARE_OF_MAKESPAN = 1 / 20
_SHARE_OF_A_SUM = 1 / 2


def usual_change_cost(problem: Problem) -> int:
    """In units of the objective. It follows the problem's tick, its durations and its weights."""
    operations = (each for product in problem.products for each in product.operations)
    durations = [operation.duration for operation in operations if operation.duration > 0]
    if not durations:
        return 1
    share = _SHARE_OF_MAKESPAN
    if objective_of(problem) != OBJECTIVE_MAKESPAN:
        share = _SHARE_OF_A_SUM * mean(map(weight_of, problem.products))
    return max(round(median(durations) * share), 1)
