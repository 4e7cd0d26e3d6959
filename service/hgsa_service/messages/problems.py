"""From a `Problem` message to a validated instance."""

from hgsa.v1 import problem_pb2
from hgsa_service.cancellation import Checkpoint
from hgsa_service.messages.durations import read_seconds
from hgsa_service.messages.faults import fault
from hgsa_service.messages.sizes import Tally, refuse_oversized_result
from hgsa_service.messages.unknown_fields import refuse_unknown_fields
from hgsa_service.policy import Policy
from hgsa_solver import (
    Alternative,
    Downtime,
    Instance,
    Limits,
    Machine,
    Operation,
    Problem,
    Product,
    validate,
)


def read_problem(message: problem_pb2.Problem, policy: Policy, checkpoint: Checkpoint) -> Instance:
    """The one way in for both methods, so that they refuse alike."""
    problem = _Converter(policy.limits, checkpoint).problem(message)
    refuse_unknown_fields(message, checkpoint)
    _check_display_fields(message)
    refuse_oversized_result(message, policy.max_message_bytes, checkpoint)
    return validate(problem, policy.limits, checkpoint)


def _check_display_fields(problem: problem_pb2.Problem) -> None:
    """The result repeats these, and could not be shown or saved as JSON with bad ones."""
    if problem.HasField("time_unit") and read_seconds(problem.time_unit, "problem.time_unit") <= 0:
        raise fault("problem.time_unit", "time_unit must be above 0; leave it out if it is unknown")
    try:
        problem.time_origin.ToJsonString()
    except (ValueError, OverflowError):
        message = "time_origin must be a valid Timestamp, in the years 1 to 9999"
        raise fault("problem.time_origin", message) from None


class _Converter:
    """Builds tuples throughout: they are smaller than lists, and the empty one is shared."""

    def __init__(self, limits: Limits, checkpoint: Checkpoint) -> None:
        self._count = Tally(limits).add
        self._checkpoint = checkpoint

    def problem(self, message: problem_pb2.Problem) -> Problem:
        self._count(len(message.machines), "machines", "max_machines", "problem.machines")
        for machine in message.machines:
            self._count(len(machine.downtime), "downtimes", "max_downtimes", "problem.machines")
        self._count(len(message.products), "products, each with an operation", "max_operations")
        for product in message.products:
            self._checkpoint()
            self._count(len(product.operations), "operations", "max_operations")
            self._count(len(product.zero_wait_groups), "0-wait groups", "max_predecessors")
        return Problem(
            tuple(Machine(m.id, tuple(map(self._downtime, m.downtime))) for m in message.machines),
            tuple(map(self._product, message.products)),
            message.earliest_start,
        )

    def _downtime(self, message: problem_pb2.Downtime) -> Downtime:
        self._checkpoint()
        return Downtime(message.start, message.end)

    def _product(self, message: problem_pb2.Product) -> Product:
        self._checkpoint()
        return Product(
            message.id,
            tuple(map(self._operation, message.operations)),
            tuple(map(self._group, message.zero_wait_groups)),
            message.release_time,
        )

    def _group(self, message: problem_pb2.ZeroWaitGroup) -> tuple[str, ...]:
        self._checkpoint()
        self._count(len(message.operation_ids), "entries in 0-wait groups", "max_predecessors")
        return tuple(message.operation_ids[:])

    def _operation(self, message: problem_pb2.Operation) -> Operation:
        self._checkpoint()
        predecessors, alternatives = message.predecessor_ids, message.alternatives
        if predecessors:
            self._count(len(predecessors), "predecessors", "max_predecessors")
        if alternatives:
            self._count(len(alternatives), "alternatives", "max_alternatives")
        return Operation(
            message.id,
            message.machine_id,
            _duration(message),
            tuple(predecessors[:]),  # a slice is copied natively, an iteration item by item
            tuple(map(self._alternative, alternatives)) if alternatives else (),
            message.fixed_start if message.HasField("fixed_start") else None,
        )

    def _alternative(self, message: problem_pb2.Alternative) -> Alternative:
        self._checkpoint()
        return Alternative(message.machine_id, _duration(message))


def _duration(message: problem_pb2.Operation | problem_pb2.Alternative) -> int | None:
    return message.duration or (0 if message.HasField("duration") else None)
