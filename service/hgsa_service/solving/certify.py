"""The only way for a schedule to leave the server: through the independent check."""

from hgsa.v1 import schedule_pb2
from hgsa_service.cancellation import Checkpoint
from hgsa_service.messages.schedules import write_schedule
from hgsa_solver import Generation, Problem, check_schedule


class UnsoundResultError(Exception):
    """The solver has a fault. The text holds no problem data, and may be logged."""


class Certifier:
    """Checks each of a solve's best schedules once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._makespan: int | None = None
        self._schedule = schedule_pb2.Schedule()

    def certify(self, generation: Generation, checkpoint: Checkpoint) -> schedule_pb2.Schedule:
        if generation.lower_bound > generation.best_makespan:
            raise UnsoundResultError("the lower bound is above the makespan")
        if generation.best_makespan != self._makespan:
            rows = generation.schedule()
            for violation in check_schedule(self._problem, rows, checkpoint):
                raise UnsoundResultError(f"the schedule breaks the rule {violation.kind.name}")
            if max(row.end for row in rows) != generation.best_makespan:
                raise UnsoundResultError("the schedule does not end at its makespan")
            self._schedule = write_schedule(rows, checkpoint)
            self._makespan = generation.best_makespan
        return self._schedule
