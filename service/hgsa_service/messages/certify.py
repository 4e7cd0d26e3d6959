"""The only way for a schedule to leave the server: through the independent check."""

from hgsa.v1.scheduler_pb2 import Result
from hgsa_service.messages.task import Task
from hgsa_shop.model.pacing import Checkpoint
from hgsa_shop.model.schedule import Schedule
from hgsa_solver import Generation, Instance, check_schedule


class UnsoundResultError(Exception):
    """The solver has a fault. The text holds no problem data, and may be logged."""


class Certifier:
    """Checks each of a solve's best schedules once."""

    def __init__(self, task: Task, seed: int) -> None:
        self._task, self._seed = task, seed
        self._last: Result | None = None

    def certify(self, generation: Generation, checkpoint: Checkpoint) -> Result:
        """The same message while the rank stays the same, so it must not be changed."""
        if generation.lower_bound > generation.best_makespan:
            raise UnsoundResultError("the lower bound is above the makespan")
        if generation.objective_bound > generation.objective_value:
            raise UnsoundResultError("the objective's bound is above its value")
        if self._last is None or tuple(self._last.rank) != generation.rank:
            self._last = self._check(generation, checkpoint)
        return self._last

    def _check(self, generation: Generation, checkpoint: Checkpoint) -> Result:
        rows = generation.schedule()
        refuse_unsound(self._task.instance, rows, checkpoint)
        result = self._task.describe(rows, checkpoint)
        if result.makespan != generation.best_makespan:
            raise UnsoundResultError("the schedule does not end at its makespan")
        if result.objective_value != generation.objective_value:
            raise UnsoundResultError("the schedule does not have its value of the objective")
        result.MergeFrom(Result(rank=generation.rank, seed=self._seed))
        return result


def refuse_unsound(instance: Instance, rows: Schedule, checkpoint: Checkpoint) -> None:
    granted = instance.concessions
    for violation in check_schedule(instance.problem, rows, checkpoint, concessions=granted):
        raise UnsoundResultError(f"the schedule breaks the rule {violation.kind.name}")
