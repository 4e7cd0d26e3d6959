"""The objectives' names, and how their values are shown."""

from typing import Literal

from hgsa.v1 import problem_pb2 as pb
from hgsa_client.ticks import Clock
from hgsa_messages.findings import write_objective
from hgsa_messages.problems import read_orders
from hgsa_shop.reporting.outcomes import objective_of

Name = Literal["makespan", "tardiness", "flow-time"]

NAMES: dict[pb.Objective.ValueType, Name] = {
    pb.OBJECTIVE_MAKESPAN: "makespan",
    pb.OBJECTIVE_TARDINESS: "tardiness",
    pb.OBJECTIVE_FLOW_TIME: "flow-time",
}


class Measure:
    """A problem's objective, in its user's words and unit."""

    def __init__(self, problem: pb.Problem, clock: Clock) -> None:
        orders = read_orders(problem)
        self.objective = objective = write_objective(objective_of(orders))
        self.name = NAMES[objective].replace("-", " ")
        self.is_makespan = objective == pb.OBJECTIVE_MAKESPAN
        has_weights = any(product.weight != 1 for product in orders.products)
        self._is_weighted = has_weights and not self.is_makespan
        self._clock = clock

    def format(self, value: int) -> str:
        """Such as "120 weighted min"."""
        text = self._clock.format_duration(value)
        number, _, unit = text.partition(" ")
        if not self._is_weighted:
            return text
        return f"{number} weighted {unit}" if unit.isalpha() else f"{text} weighted"
